"""Small SBML files, written in a line or two."""

import libsbml


class Sbml:
    """Each method adds an element, with formulas in libSBML's infix notation."""

    def __init__(self, level=3, version=2):
        self.document = libsbml.SBMLDocument(level, version)
        self.model = self.document.createModel()

    @staticmethod
    def _set(element, **attributes):
        for key, value in attributes.items():
            if key == "math":
                value = libsbml.parseL3Formula(value)
            if value is not None:
                getattr(element, f"set{key[0].upper()}{key[1:]}")(value)
        return element

    def space(self, sid, size=None):
        self._set(self.model.createCompartment(), id=sid, size=size, constant=False)
        return self

    def species(self, sid, space="c", **attributes):
        usual = {"hasOnlySubstanceUnits": False, "boundaryCondition": False, "constant": False}
        self._set(self.model.createSpecies(), id=sid, compartment=space, **usual | attributes)
        return self

    def parameters(self, **values):
        for sid, value in values.items():
            self._set(self.model.createParameter(), id=sid, value=value, constant=False)
        return self

    def function(self, sid, math):
        self._set(self.model.createFunctionDefinition(), id=sid, math=math)
        return self

    def start(self, sid, math):
        self._set(self.model.createInitialAssignment(), symbol=sid, math=math)
        return self

    def rule(self, sid, math):
        self._set(self.model.createAssignmentRule(), variable=sid, math=math)
        return self

    def rate(self, sid, math):
        self._set(self.model.createRateRule(), variable=sid, math=math)
        return self

    def reaction(self, sid, consumed, made, math, fast=False, **local):
        """A stoichiometry is a number, or a string: its id in level 3, its formula in level 2."""
        reaction = self._set(self.model.createReaction(), id=sid, reversible=False, fast=fast)
        for side, create in ((consumed, reaction.createReactant), (made, reaction.createProduct)):
            for species, count in side.items():
                reference = self._set(create(), species=species, constant=False)
                if not isinstance(count, str):
                    reference.setStoichiometry(count)
                elif self.model.getLevel() == 2:
                    self._set(reference.createStoichiometryMath(), math=count)
                else:
                    self._set(reference, id=count, stoichiometry=1)
        law = self._set(reaction.createKineticLaw(), math=math)
        for name, value in local.items():
            create = law.createLocalParameter if law.getLevel() == 3 else law.createParameter
            self._set(create(), id=name, value=value)
        return self

    def event(self, trigger, sets, *, initially=True, early=True, persistent=True, **formulas):
        event = self._set(self.model.createEvent(), useValuesFromTriggerTime=early)
        self._set(
            event.createTrigger(), math=trigger, initialValue=initially, persistent=persistent
        )
        for key, math in formulas.items():
            self._set(getattr(event, f"create{key.title()}")(), math=math)
        for sid, math in sets.items():
            self._set(event.createEventAssignment(), variable=sid, math=math)
        return self

    def text(self):
        return libsbml.writeSBMLToString(self.document)
