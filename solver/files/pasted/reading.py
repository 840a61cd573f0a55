"""A system of equations from LaTeX or Maple source, and the values that it still needs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ... import limits
from ...model.expression import ZERO, Call, Expression, Name, Power, map_children, walk
from ...model.model import Compartment, Definition, Derivative, Equation, Model
from ...model.parsing import parse_expression
from ...model.spelling import RESERVED, is_name
from ...model.writing import model_text
from ...problems import InputError, LimitError
from ...progress import Watcher, unwatched
from .formulas import FormulaReader, Functions
from .latex import latex_tokens
from .maple import maple_tokens
from .statements import Statement, split, statements_in
from .tokens import Token


@dataclass(frozen=True)
class Pasted:
    """`sketch` lacks the parameters that are `needed`, and has 0 for each needed start, S(0)."""

    sketch: Model
    needed: tuple[str, ...]
    notes: tuple[str, ...]

    def text(self, values: Mapping[str, str]) -> str:
        """The model text. A value that is not given is left empty, for the forms to ask for."""
        lines = model_text(self.sketch).splitlines()
        for name in self.needed:
            line = f"{name} = {values.get(name, '').strip()}".rstrip()
            if name.endswith("(0)"):
                lines[lines.index(f"{name} = 0")] = line
            else:
                lines.append(line)
        return "\n".join(lines) + "\n"


def read_pasted(source: str, *, watch: Watcher = unwatched) -> Pasted:
    if len(source) > limits.PASTED_CHARACTERS:
        cause = f"The text is longer than {limits.PASTED_CHARACTERS:,} characters."
        raise LimitError(cause, "Paste only the equations.")
    source = re.sub(r"\r\n?", "\n", source)
    is_maple = ":=" in source or re.search(r"(?<!\\)\b[dD]iff\s*\(|\bD\(\w+\)", source)
    is_latex = "\\" in source or (not is_maple and ("*" not in source or "{" in source))
    groups = list(split(latex_tokens(source) if is_latex else maple_tokens(source)))
    found = [statements_in(group) for group in groups]
    skipped = [group[0].line for group, each in zip(groups, found, strict=True) if not each]
    notes = [
        f"Line {line} has words, a number or a relation, which are not used."
        for line in dict.fromkeys(skipped)
    ]
    try:
        return _Builder([statement for each in found for statement in each], notes).pasted()
    except RecursionError:
        raise LimitError("A formula is nested too deeply.", "Give its parts names.") from None


class _Builder:
    def __init__(self, statements: list[Statement], notes: list[str]) -> None:
        self._statements = statements
        self._notes = notes
        self._rates = [each for each in statements if each.kind == "rate"]
        if not self._rates:
            raise InputError(
                "No differential equation was found.",
                r"Paste lines like \frac{dS}{dt} = -\beta S I, or diff(S(t), t) = -beta*S(t)*I(t).",
            )
        self._states = [each.name for each in self._rates]
        self._time = next((each.time for each in self._rates if each.time), "t")
        self._functions: Functions = {}
        self._check()

    def _check(self) -> None:
        seen = set()
        for each in self._statements:
            key = (each.name, each.kind == "start")
            if key in seen:
                raise each.first.problem(f"{each.name} is given twice.", "Keep one of the two.")
            seen.add(key)
            if each.name in RESERVED or each.name == self._time or not is_name(each.name):
                raise each.first.problem(f"{each.name} cannot be given a value.", "Rename it.")
            if each.kind == "start" and each.name not in self._states:
                raise each.first.problem(f"{each.name} has a start value but no equation.")
        for each in self._rates:
            if each.time not in ("", self._time) or each.derivative != self._rates[0].derivative:
                raise each.first.problem("All equations must have the same kind of derivative.")
        if self._time != "t":
            self._notes.append(f"The time {self._time} is called t here.")

    def pasted(self) -> Pasted:
        definitions = self._definitions()
        equations = tuple(Equation(each.name, self._formula(each)) for each in self._rates)
        starts = {s.name: self._formula(s) for s in self._statements if s.kind == "start"}
        derivative = self._derivative(definitions)
        formulas = [*(e.rate for e in equations), *definitions.values(), *starts.values()]
        used = [part.name for each in formulas for part in walk(each) if isinstance(part, Name)]
        known = {"t", *self._states, *definitions}
        needed = [f"{name}(0)" for name in self._states if name not in starts]
        needed += [n for n in dict.fromkeys([*used, derivative.order]) if n and n not in known]
        for name in needed:
            if not is_name(name.removesuffix("(0)")) or name in RESERVED:
                raise InputError(f"“{name}” cannot be a name.", "Rename it.")
        sketch = Model(
            tuple(Compartment(name, starts.get(name, ZERO)) for name in self._states),
            tuple(Definition(name, formula) for name, formula in definitions.items()),
            equations,
            derivative=derivative,
        )
        return Pasted(sketch, tuple(needed), tuple(dict.fromkeys(self._notes)))

    def _definitions(self) -> dict[str, Expression]:
        given = [each for each in self._statements if each.kind == "definition"]
        functions = [each for each in given if each.arguments not in ((), (self._time,))]
        for each in functions:
            arguments = tuple("t" if name == self._time else name for name in each.arguments)
            body = self._formula(each)
            if any(count > limits.PASTED_CHARACTERS for count, _ in enumerate(walk(body))):
                raise LimitError(f"Written out, {each.name} is too long.")
            self._functions[each.name] = (arguments, body)
        return {each.name: self._formula(each) for each in given if each not in functions}

    def _derivative(self, definitions: dict[str, Expression]) -> Derivative:
        if self._rates[0].derivative is None:
            return Derivative()
        kind, order = self._rates[0].derivative
        if not is_name(order):
            value, order = parse_expression(order, ()), "alpha"
            while any(order in (t.text, s.name) for s in self._statements for t in s.right):
                order += "_"
            definitions[order] = value
        self._notes.append(f"The derivative is read as {kind.title()}’s, of order {order}.")
        return Derivative(kind, order)

    def _formula(self, statement: Statement) -> Expression:
        tokens = self._with_long_names(list(statement.right))
        if self._time != "t" and any(token.text == "t" for token in tokens):
            raise statement.first.problem(f"t is used, but the time is {self._time}.", "Rename t.")
        formula = FormulaReader(tokens, self._states, self._time, self._functions).whole()
        return self._with_constants(formula)

    def _with_long_names(self, tokens: list[Token]) -> list[Token]:
        """Letters that a left side joins into one name are that name on the right too."""
        long_names = {each.letters for each in self._statements if each.letters}
        for letters in sorted(long_names, key=len, reverse=True):
            index = 0
            while index < len(tokens):
                if tuple(token.text for token in tokens[index : index + len(letters)]) == letters:
                    joined = replace(tokens[index], text="".join(letters))
                    tokens[index : index + len(letters)] = [joined]
                index += 1
        return tokens

    def _with_constants(self, formula: Expression, is_angle: bool = False) -> Expression:
        """Unless they are set, e under an exponent is Euler's number, and π in an angle 3.14…."""
        declared = {each.name for each in self._statements}
        if isinstance(formula, Power) and formula.base == Name("e") and "e" not in declared:
            return Call("exp", (self._with_constants(formula.exponent),))
        if is_angle and formula == Name("pi") and "pi" not in declared:
            return self._pi()
        is_angle |= isinstance(formula, Call) and formula.function in ("sin", "cos", "tan")
        return map_children(formula, lambda child: self._with_constants(child, is_angle))

    def _pi(self) -> Expression:
        # π is also a favourite name for recruitment, which would hide the constant in the text.
        uses = sum(token.text == "pi" for each in self._statements for token in each.right)
        angles = sum(t.text in ("sin", "cos", "tan") for s in self._statements for t in s.right)
        return parse_expression("pi" if uses <= angles else "4*atan(1)", ())
