"""One path through the tape of a fit, with every value as a function of the rounding errors."""

import operator
from fractions import Fraction

from flint import fmpq

from phasefit.stability._tape import Operation
from tests.proof.algebra import NotProved, Ratio, Space

ARITHMETIC = {
    Operation.ADD: operator.add,
    Operation.SUBTRACT: operator.sub,
    Operation.MULTIPLY: operator.mul,
    Operation.DIVIDE: operator.truediv,
}
INVERSES = {
    Operation.ADD: operator.sub,
    Operation.SUBTRACT: operator.add,
    Operation.MULTIPLY: operator.truediv,
    Operation.DIVIDE: operator.mul,
}
SUMS = Operation.ADD, Operation.SUBTRACT
# In both types the smallest normal number, `tiny`, is at most 2^-126. All numbers are below 4/tiny.
LEAST_RANGE = fmpq(2) ** 126


class Path(Space):
    """A case fixes some nodes and decides some conditions. The rest follow as they are read."""

    def __init__(self, tape, precision):
        super().__init__()
        self.tape, self.bits = tape, precision.bits
        # A rounding is within this share of both its exact and its rounded result.
        self.u = fmpq(1, 2**precision.bits - 1)
        self.eps = fmpq(2, 2**precision.bits)
        self.values = {tape.names[name]: Ratio(self.eps) for name in ("rtol", "epsilon")}
        self.fixed = set()
        self.decisions = {}
        self.normal = []  # values that are known to be at least `tiny`
        # A fit is refused unless these are at least `tiny`, so their own rounding is normal.
        names = "p", "lambda_y", "lambda_x2", "p_x"
        self.checked = {source for name in names for source in self._sources(self.node(name))}
        self.root = None  # nearly the square root, if the case knows it
        self.root_and_square = None  # otherwise it becomes a coordinate

    def node(self, name):
        return self.tape.names.get(name, name)

    def operand(self, name, place):
        return self.tape.nodes[self.node(name)].operands[place]

    def __setitem__(self, name, value):
        self.values[self.node(name)] = value
        self.fixed.add(self.node(name))

    def __getitem__(self, name):
        node = self.node(name)
        if node not in self.values:
            self.values[node] = self._computed(node)
        return self.values[node]

    def decide(self, **decisions):
        self.decisions |= {self.node(name): holds for name, holds in decisions.items()}

    def holds(self, node):
        operation, (a, b, _), _ = self.tape.nodes[node]
        if node in self.decisions:
            return self.decisions[node]
        if operation is Operation.BOTH:
            return self.holds(a) and self.holds(b)
        return self.proved_outcome(node)

    def proved_outcome(self, name):
        """What a comparison gives, whatever the case has decided."""
        operation, (a, b, _), _ = self.tape.nodes[self.node(name)]
        rise = self[b] - self[a]
        if operation is Operation.EQUAL and rise.number() is not None:
            return rise.number() == 0
        if operation in (Operation.LESS, Operation.LESS_EQUAL):
            for outcome, margin in (True, rise), (False, -rise):
                if self.is_positive(margin):
                    return outcome
        raise NotProved(f"the comparison {name} can go either way")

    def solve(self, name, value, unknown):
        """Fix a node, and work back to the value of the node `unknown` that led to it."""
        node, unknown = self.node(name), self.node(unknown)
        self[node] = value
        if node == unknown:
            return
        operation, (a, b, _), _ = self.tape.nodes[node]
        if operation is Operation.SELECT:
            self.solve(self._chosen(node), value, unknown)
        elif not self._depends(b, unknown):
            self.solve(a, INVERSES[operation](self._with_error(node, value), self[b]), unknown)
        elif operation in (Operation.ADD, Operation.MULTIPLY):
            self.solve(b, INVERSES[operation](self._with_error(node, value), self[a]), unknown)
        else:
            exact = self._with_error(node, value, numerator=self[a])
            self.solve(b, ARITHMETIC[operation](self[a], exact), unknown)

    def _sources(self, node):
        """The operations whose result, if it is used at all, is at least that of `node`."""
        operation, (a, b, c), _ = self.tape.nodes[node]
        operands = {Operation.SELECT: [b, c], Operation.MIN: [a]}.get(operation)
        return [s for operand in operands for s in self._sources(operand)] if operands else [node]

    def _chosen(self, select):
        condition, if_true, if_false = self.tape.nodes[select].operands
        return if_true if self.holds(condition) else if_false

    def _depends(self, node, unknown):
        if node < 0 or node in self.values:
            return False
        operands = self.tape.nodes[node].operands
        return node == unknown or any(self._depends(operand, unknown) for operand in operands)

    def _computed(self, node):
        operation, (a, b, _), number = self.tape.nodes[node]
        match operation:
            case Operation.CONSTANT:
                return self._nearest(fmpq(*number.as_integer_ratio()))
            case Operation.SELECT:
                return self[self._chosen(node)]
            case Operation.NEGATE:
                return -self[a]
            case Operation.ABS:
                return self._absolute(self[a])
            case Operation.FLOOR if self._is_whole(a):
                return self[a]
            case Operation.MIN | Operation.MAX:
                return self._clamped(operation, self[a], self[b])
            case Operation.SQRT:
                return self._square_root(self[a])
        if operation not in ARITHMETIC:
            raise NotProved(f"the case gives no value to a node of the kind {operation.name}")
        exact = ARITHMETIC[operation](self[a], self[b])
        if exact.number() is not None:
            return self._nearest(exact.number())
        if operation in SUMS and self._is_exact_sum(a, b, exact):
            return exact
        factors = [self[a].number(), self[b].number()] if operation is Operation.MULTIPLY else []
        if 1 in factors:
            return exact
        return self._with_error(node, exact, self[a], is_scaling=any(map(is_power_of_two, factors)))

    def _with_error(self, node, value, numerator=None, is_scaling=False):
        """Turn the exact result of an operation into the rounded one, or the other way round.

        The error is at most u max(|value|, tiny), and a sum that underflows is exact. A result that
        is not shown to be close to normal gets an absolute error as well as a relative one.
        """
        operation = self.tape.nodes[node].operation
        if operation in SUMS or node in self.checked:
            return value * self.near(1, self.u)
        ranges = self._ranges()
        multiples = [
            self._least_size(value * LEAST_RANGE),
            *(self._least_size(value * r) for r in ranges),
        ]
        if operation is Operation.DIVIDE and numerator is not None:
            multiples.append(self._least_size(numerator) / 4)
        tinies = max(multiples)  # |value| is at least this many times `tiny`
        if tinies >= 1 and is_scaling:
            return value
        if tinies >= fmpq(1, 64):
            return value * self.near(1, self.u / min(tinies, 1))
        tiny = 1 / ranges[0] if self.node("gap") in self.values else 1 / LEAST_RANGE
        return value * self.near(1, self.u) + self.near(0, self.u) * tiny

    def _ranges(self):
        """Functions that are at most 1/tiny. Each is a weighted mean of two that are."""
        finite = [self.values.get(self.node(name)) for name in ("gap", "x2")]
        ranges = [x / 4 for x in finite if x is not None] + [1 / x for x in self.normal]
        weight = fmpq(1, 2**26)
        return [(1 - weight) * r + weight * LEAST_RANGE for r in ranges]

    def _least_size(self, value):
        low, high = self.limits(value)
        return max(low, -high, 0)

    def _nearest(self, number):
        """A constant, rounded exactly."""
        number = Fraction(int(number.p), int(number.q))
        exponent = number.numerator.bit_length() - number.denominator.bit_length()
        exponent += abs(number) >= Fraction(2) ** exponent
        scale = Fraction(2) ** (self.bits - exponent)
        return Ratio(fmpq(*(round(number * scale) / scale).as_integer_ratio()))

    def _is_whole(self, node):
        operation, (a, b, _), number = self.tape.nodes[node]
        if operation is Operation.SELECT:
            return node not in self.fixed and self._is_whole(self._chosen(node))
        if operation in (*SUMS, Operation.MAX):
            return self._is_whole(a) and self._is_whole(b)
        is_integer = operation is Operation.CONSTANT and number.is_integer()
        return is_integer or operation in (Operation.FLOOR, Operation.RINT)

    def _is_exact_sum(self, a, b, exact):
        """A whole number adds no lower digit, so a result that needs no higher one is exact."""
        if a == b or 0 in (self[a].number(), self[b].number()):
            return True
        fractions = [self[node] for node in (a, b) if not self._is_whole(node)]
        if len(fractions) == 2 or any(
            self.size(x) > 2**self.bits for x in (self[a], self[b], exact)
        ):
            return False
        return all(self.size(exact / x) <= 1 for x in fractions)

    def _absolute(self, value):
        for candidate in value, -value:
            if self.is_nonnegative(candidate):
                return candidate
        raise NotProved("an absolute value is taken of a number of unknown sign")

    def _clamped(self, operation, value, limit):
        """min or max. Where rounding can carry `value` past the limit, that is one more error."""
        low, high = self.limits(value - limit if operation is Operation.MIN else limit - value)
        if high <= 0 or low >= 0:
            return value if high <= 0 else limit
        # The result lies between `value` and `plain`, or else between `plain` and the limit.
        plain = self.unrounded(value)
        if operation is Operation.MIN and limit.number() == 1:
            return plain * self.near(
                1, max(self.size(value / plain - 1), self.limits(plain - 1)[1])
            )
        if operation is Operation.MAX and limit.number() == 0:
            return plain + self.near(0, max(self.size(value - plain), -self.limits(plain)[0]))
        raise NotProved("a minimum or maximum can go either way")

    def _square_root(self, square):
        if square.number() == 0:
            return square
        if self.root is not None:
            off = self.size(square / self.root**2 - 1)  # |sqrt(1 + x) - 1| <= |x| (1 + |x|)/2
            return self.root * self.near(1, off * (1 + off) / 2) * self.near(1, self.u)
        square *= self.near(1, self.u) ** 2
        root = self.between(0, (self.size(square) + fmpq(1, 9)) * fmpq(3, 2))  # >= sqrt(size)
        self.root_and_square = root, square
        return root


def is_power_of_two(number):
    return number is not None and number > 0 and int(number.p * number.q).bit_count() == 1
