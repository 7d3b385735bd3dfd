"""A form's integrand over cells as C text, which cells.c calls at the Gauss points of several cells at once.

A slot is a field's value, or its slope along one axis. The text takes the slots of the coordinates and of the
coefficients, and gives the factor on each slot of the test function, or on each pair of a test and a trial slot.
"""

import operator
from collections.abc import Sequence
from functools import reduce
from itertools import product
from typing import Any

import ufl
from ufl import classes
from ufl.algorithms import expand_derivatives

from cfdcheck.solver.calculus import Expr

type Scalar = float | str
"""A number, or the name of a variable."""
type Slots = tuple[tuple[int, int, int], ...]
"""Of the arguments that a term is a multiple of: each one's number, field and slot."""
type Terms = dict[Slots, Scalar]

_TEMPLATES: dict[Any, str] = {
    classes.MinValue: "choose((lanes)({0} < {1}), {0}, {1})",
    classes.MaxValue: "choose((lanes)({0} > {1}), {0}, {1})",
    classes.Abs: "APPLY1(fabs, {})",
    classes.Ln: "APPLY1(log, {})",
    classes.Power: "APPLY2(pow, {}, {})",
    classes.Atan2: "APPLY2(atan2, {}, {})",
    classes.AndCondition: "choose({0}, {1}, {0})",
    classes.OrCondition: "choose({0}, {0}, {1})",
}
_SIGNS = {"+": operator.add, "*": operator.mul, "/": operator.truediv}


class _Program:
    """Statements, each of which is written once."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}

    def let(self, template: str, *operands: Scalar) -> str:
        text = template.format(*(each if isinstance(each, str) else f"ALL({each!r})" for each in operands))
        return self.names.setdefault(text, f"v{len(self.names)}")

    def apply(self, sign: str, first: Scalar, second: Scalar) -> Scalar:
        if not (isinstance(first, str) or isinstance(second, str)):
            return float(_SIGNS[sign](first, second))
        neutral = float(sign != "+")
        if sign != "/":
            first, second = sorted((first, second), key=lambda each: (not isinstance(each, str), str(each)))
        if second == neutral:
            return first
        if sign != "+" and 0 in (first, second):
            return 0.0
        return self.let(f"{{}} {sign} {{}}", first, second)

    def times(self, *factors: Scalar) -> Scalar:
        return reduce(lambda first, second: self.apply("*", first, second), factors)

    def total(self, parts: Sequence[tuple[Slots, Scalar]]) -> Terms:
        found: Terms = {}
        for slots, part in parts:
            if part != 0:
                found[slots] = self.apply("+", found.get(slots, 0.0), part)
        return found

    def dot(self, first: Sequence[Scalar], second: Sequence[Scalar]) -> Scalar:
        return self.total([((), self.times(*pair)) for pair in zip(first, second, strict=True)]).get((), 0.0)


class _Translation(_Program):
    """Of UFL's expressions, one component at a time, once their derivatives are expanded."""

    def __init__(self, dimension: int, fields: dict[Expr, int], constants: Sequence[Expr]) -> None:
        super().__init__()
        self._axes, self._fields, self._constants = range(dimension), fields, constants
        self._known: dict[Any, Terms] = {}
        self.needs = [0] * (dimension + len(set(fields.values())))
        """For each coordinate and each coefficient: nothing, its value, or its slopes too."""
        self._jacobian = [[self._given(x, 1 + a) for a in self._axes] for x in self._axes]
        cofactors = [[self._cofactor(x, a) for x in self._axes] for a in self._axes]
        self.determinant = self.dot(cofactors[0], [row[0] for row in self._jacobian])
        reciprocal = self.apply("/", 1.0, self.determinant)
        self.inverse = [[self.times(each, reciprocal) for each in row] for row in cofactors]

    def _cofactor(self, row: int, column: int) -> Scalar:
        entries = self._jacobian
        if len(entries) == 2:
            return self.times((-1.0) ** (row + column), entries[1 - row][1 - column])
        (i, j), (k, m) = (((at + 1) % 3, (at + 2) % 3) for at in (row, column))
        return self.let("{} * {} - {} * {}", entries[i][k], entries[j][m], entries[i][m], entries[j][k])

    def _given(self, field: int, slot: int) -> str:
        self.needs[field] = max(self.needs[field], 2 if slot else 1)
        return self.let(f"given[{(field * (len(self._axes) + 1) + slot) * 3 ** len(self._axes)} + q]")

    def terms(self, node: Expr, component: tuple[int, ...], indices: dict[int, int]) -> Terms:
        key = (id(node), component, tuple(indices[count] for count in node.ufl_free_indices))
        if key not in self._known:
            self._known[key] = self._terms(node, component, indices)
        return self._known[key]

    def _terms(self, node: Expr, component: tuple[int, ...], indices: dict[int, int]) -> Terms:
        operands = node.ufl_operands
        match node:
            case classes.Grad():
                return self._terminal(operands[0], component[:-1], component[-1])
            case classes.Terminal():
                return self._terminal(node, component, None)
            case classes.Indexed():
                at = (int(i) if isinstance(i, classes.FixedIndex) else indices[i.count()] for i in operands[1])
                return self.terms(operands[0], tuple(at), indices)
            case classes.ComponentTensor():
                bound = {index.count(): at for index, at in zip(operands[1], component, strict=True)}
                return self.terms(operands[0], (), indices | bound)
            case classes.ListTensor():
                return self.terms(operands[component[0]], component[1:], indices)
            case classes.IndexSum():
                each = (indices | {operands[1][0].count(): at} for at in range(node.dimension()))
                return self.total([term for at in each for term in self.terms(operands[0], component, at).items()])
            case classes.Conj() | classes.Real() | classes.Variable():
                return self.terms(operands[0], component, indices)
        parts = [self.terms(each, component if each.ufl_shape else (), indices) for each in operands]
        return self._combined(node, parts)

    def _combined(self, node: Expr, parts: list[Terms]) -> Terms:
        def plain(terms: Terms) -> Scalar:
            assert set(terms) <= {()}, "a form must be linear in its arguments"
            return terms.get((), 0.0)

        match node:
            case classes.Sum():
                return self.total([*parts[0].items(), *parts[1].items()])
            case classes.Product():
                pairs = product(parts[0].items(), parts[1].items())
                return self.total([(tuple(sorted(a + b)), self.times(x, y)) for (a, x), (b, y) in pairs])
            case classes.Division():
                reciprocal = self.apply("/", 1.0, plain(parts[1]))
                return {slots: self.times(part, reciprocal) for slots, part in parts[0].items()}
            case classes.Conditional():
                test, *branches = parts
                return {
                    slots: self.let("choose({}, {}, {})", plain(test), *(each.get(slots, 0.0) for each in branches))
                    for slots in branches[0] | branches[1]
                }
            case classes.Power() if plain(parts[1]) in range(1, 9):
                return {(): self.times(*[plain(parts[0])] * int(plain(parts[1])))}
            case _ if type(node) in _TEMPLATES:
                template = _TEMPLATES[type(node)]
            case classes.BinaryCondition():
                template = f"(lanes)({{}} {node._name} {{}})"
            case classes.MathFunction():
                template = f"APPLY1({node._name}, {{}})"
            case _:
                raise NotImplementedError(f"{type(node).__name__} in an integrand")
        return {(): self.let(template, *map(plain, parts))}

    def _terminal(self, node: Expr, component: tuple[int, ...], axis: int | None) -> Terms:
        """Its value, or its slope along an axis of space."""
        found: Scalar
        first = component[0] if component else 0
        match node:
            case classes.Argument():
                return {((node.number(), first, 0 if axis is None else 1 + axis),): 1.0}
            case classes.Coefficient() if not component:
                field = len(self._axes) + self._fields[node]
                if axis is None:
                    return {(): self._given(field, 0)}
                slopes = [self._given(field, 1 + a) for a in self._axes]
                return {(): self.dot(slopes, [row[axis] for row in self.inverse])}
            case _ if axis is not None:
                raise NotImplementedError(f"the gradient of {node}")
            case classes.Zero():
                found = 0.0
            case classes.ScalarValue():
                found = float(node)
            case classes.Identity():
                found = float(first == component[1])
            case classes.SpatialCoordinate():
                found = self._given(first, 0)
            case classes.Jacobian():
                found = self._jacobian[first][component[1]]
            case classes.JacobianInverse():
                found = self.inverse[first][component[1]]
            case classes.Constant():
                before = self._constants[: self._constants.index(node)]
                found = self.let(f"ALL(constants[{sum(ufl.product(each.ufl_shape) for each in before) + first}])")
            case _:
                raise NotImplementedError(f"{node} in an integrand")
        return self.total([((), found)])

    def along_cell(self, terms: Terms, argument: int) -> Terms:
        """With this argument's slopes along the cell's axes, in place of those of space."""
        parts: list[tuple[Slots, Scalar]] = []
        for slots, part in terms.items():
            number, field, slot = slots[argument]
            for new, factor in [(1 + a, self.inverse[a][slot - 1]) for a in self._axes] if slot else [(0, 1.0)]:
                changed = (*slots[:argument], (number, field, new), *slots[argument + 1 :])
                parts.append((changed, self.times(factor, part)))
        return self.total(parts)


def integrand_text(form: ufl.Form, fields: dict[Expr, int], test_fields: int) -> str:
    """`fields` numbers the coefficients. The text defines `needs`, `present` and `integrand`, as cells.c takes them."""
    dimension, rank = form.ufl_domain().topological_dimension, len(form.arguments())
    code = _Translation(dimension, fields, form.constants())
    integrands = [each.integrand() for each in expand_derivatives(form).integrals()]
    terms = code.total([term for each in integrands for term in code.terms(each, (), {}).items()])
    volume = code.times(code.let("APPLY1(fabs, {})", code.determinant), code.let("ALL(weights[q])"))
    terms = {slots: code.times(volume, part) for slots, part in terms.items()}
    for argument in range(rank):
        terms = code.along_cell(terms, argument)

    places = list(product(product(range(test_fields), range(dimension + 1)), repeat=rank))
    entries = [terms.get(tuple((number, *slot) for number, slot in enumerate(place))) for place in places]
    present = [int(bool(each)) for each in entries]
    return "\n".join(
        [
            f"const int needs[] = {{{str(code.needs)[1:-1]}}}, present[] = {{{str(present)[1:-1]}}};",
            "INTEGRAND(integrand) {",
            f"for (int q = 0; q < {3**dimension}; q++) {{",
            *(f"const lanes {name} = {text};" for text, name in code.names.items()),
            *(f"STORE{rank}({at * 3**dimension} + q, {name});" for at, name in enumerate(entries) if name),
            "}}\n",
        ]
    )
