"""A model as a script for SciPy, and for MATLAB or Octave."""

from ..model.expression import Choice, number, walk
from .dialects import MATLAB, MATLAB_CHOOSE, NUMPY
from .scripts import Script

_PYTHON_SOLVER = """
# The solver restarts at each border, where the model jumps.
borders = sorted(t for t in {{{borders}}} if 0 <= t <= until)
times = np.linspace(0, until, 601)
values = np.empty((len(starts), len(times)))
u = starts
for first, last in zip(borders, borders[1:]):
    piece = solve_ivp(
        rates, (first, last), {state}, "LSODA", rtol=1e-10, atol={floor}, dense_output=True
    )
    inside = (first <= times) & (times <= last)
    if inside.any():
        values[:, inside] = piece.sol(times[inside])
    u = piece.y[:, -1]{last_jump}

print("t,{names}")
for k in zip(times, *values):
    print(*k, sep=",")"""

_MATLAB_SOLVER = """
% The solver restarts at each border, where the model jumps.
borders = unique([{borders}]);
borders = borders(borders >= 0 & borders <= finish);
times = [];
values = [];
u = starts;
for k = 1:numel(borders) - 1
    first = borders(k);{jumps}
    [piece, solution] = ode45(@(t, u) rates(t, {state}), ...
        linspace(first, borders(k + 1), 201), u, odeset('RelTol', 1e-10, 'AbsTol', {floor}));
    times = [times; piece];
    values = [values; solution];
    u = solution(end, :).';
end

% plot(times, values) draws these.
[times(end), values(end, :)]"""


def as_python(script: Script) -> list[str]:
    system, coder = script.system, script.coder(NUMPY)
    unpack = f"    [{coder.listed(system.names)}] = u"
    lines = [*script.heading(coder), "import numpy as np"]
    lines += [] if script.model.is_fractional else ["from scipy.integrate import solve_ivp"]
    lines += ["", *script.constants(coder, "{} = {}")]
    lines += [f"starts = [{', '.join(map(coder.code, system.starts))}]"]
    lines += [f"until = {coder.code(number(script.until))}", "", "", "def rates(t, u):", unpack]
    rates = (f"        {coder.wrapped(rate, ' ' * 8)}," for rate in system.rates)
    lines += ["    return [", *rates, "    ]", ""]
    if script.jumps:
        lines += ["", "def jump(t, u):", unpack]
        for time, jumps in script.jumps:
            after = ", ".join(script.state_after(jumps, coder))
            lines += [f"    if t == {coder.code(time)}:", f"        return [{after}]"]
        lines += ["    return u", ""]
    if script.model.is_fractional:
        return lines[:-1]
    solver = _PYTHON_SOLVER.format(
        borders=", ".join(["0", *map(coder.code, script.restarts()), "until"]),
        state="jump(first, u)" if script.jumps else "u",
        last_jump="\nvalues[:, -1] = jump(until, u)" if script.jumps else "",
        floor=_absolute_tolerance(script),
        names=",".join(system.names),
    )
    return [*lines, solver]


def as_matlab(script: Script) -> list[str]:
    system, coder = script.system, script.coder(MATLAB)
    formulas = (*system.rates, *system.constants.values(), *system.starts)
    formulas += tuple(part for jump in system.jumps for part in (jump.time, jump.value))
    lines = script.heading(coder)
    if any(isinstance(node, Choice) for formula in formulas for node in walk(formula)):
        lines.append(MATLAB_CHOOSE)
    lines += script.constants(coder, "{} = {};")
    lines += [f"starts = [{'; '.join(map(coder.code, system.starts))}];"]
    lines += [f"finish = {coder.code(number(script.until))};", ""]
    lines += [f"rates = @(t, {coder.listed(system.names)}) ["]
    lines += [*(f"    ({coder.wrapped(rate, ' ' * 8)})" for rate in system.rates), "];"]
    if script.model.is_fractional:
        return lines
    state = {name: f"u({index})" for index, name in enumerate(system.names, 1)}
    indexed = coder.with_names(state | {"t": "first"})
    solver = _MATLAB_SOLVER.format(
        borders=", ".join(["0", *map(coder.code, script.restarts()), "finish"]),
        jumps="".join(
            f"\n    if first == {coder.code(time)}"
            f"\n        u = [{'; '.join(script.state_after(jumps, indexed))}];\n    end"
            for time, jumps in script.jumps
        ),
        state=", ".join(state.values()),
        floor=_absolute_tolerance(script),
    )
    return [*lines, solver]


def _absolute_tolerance(script: Script) -> str:
    smallest = min((abs(float(start)) for start in script.system.start_values if start), default=1)
    return f"{min(smallest, 1) * 1e-12:.0e}"
