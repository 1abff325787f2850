"""What the tests of a claim at single sizes showed."""

from __future__ import annotations

from dataclasses import dataclass, field

from symfix.algebra.ratio import Ratio
from symfix.expression.evaluate import InexpressibleError
from symfix.verify.instances import UNDEFINED, Test, Value
from symfix.verify.truth import Instance


@dataclass
class Findings:
    """Link k joins members k and k + 1."""

    links: int
    sizes: list[int] = field(default_factory=list)
    failures: dict[int, tuple[Instance, Ratio, Value]] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    #: Whether the claim still applied at the last size tried.
    open_ended: bool = False
    #: How many instances were held against the claim.
    counted: int = 0
    failing_sizes: set[int] = field(default_factory=set)
    excused: list[Instance] = field(default_factory=list)
    #: The members that differ from the truth, where they have a value.
    wrong: dict[int, list[Instance]] = field(default_factory=dict)

    def add(self, test: Test, instance: Instance, values: list[Value]) -> None:
        actual = last = values[0]
        if not isinstance(actual, Ratio) or not isinstance(last, Ratio):
            raise InexpressibleError(str(actual))
        if instance.size not in self.sizes[-1:]:
            self.sizes.append(instance.size)
        for link, (member, value) in enumerate(zip(test.members[1:], values[1:], strict=True)):
            if isinstance(value, str) and value != UNDEFINED:
                self.doubts.setdefault(link, value)
                continue
            if isinstance(value, str) or not member.agrees(value, last):
                if test.is_excused(instance, actual):
                    self.excused.append(instance)
                    return
                self.failures.setdefault(link, (instance, last, value))
                self.failing_sizes.add(instance.size)
            if isinstance(value, Ratio):
                # A series is too coarse to hold the next member against.
                last = last if member.order else value
                if not member.agrees(value, actual):
                    self.wrong.setdefault(link + 1, []).append(instance)
        self.counted += 1
