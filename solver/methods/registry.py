"""Every method, in the order in which the window and the command line offer them."""

from ..problems import InputError
from .adm import ADM
from .dtm import DTM
from .hpm import HPM
from .integrators import REFERENCE, RK4
from .ivim import IVIM, MIVIM
from .jvim import JVIM
from .method import Method
from .vim import MVIM, VIM

METHODS = {
    method.name: method for method in (VIM, IVIM, MVIM, MIVIM, JVIM, DTM, ADM, HPM, RK4, REFERENCE)
}


def method_named(name: str) -> Method:
    if name.lower() not in METHODS:
        raise InputError(f"There is no method “{name}”.", f"Choose one of {', '.join(METHODS)}.")
    return METHODS[name.lower()]
