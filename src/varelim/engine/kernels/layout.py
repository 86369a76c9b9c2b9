"""Allocates the memory in which the kernels work, and reads their results from it.

It is one block of words: the header that `declaration` describes, and then every array. Kernels
check no bounds, so each size here must cover the worst case.
"""

import ctypes
from array import array
from collections.abc import Sequence
from itertools import accumulate, chain, compress, starmap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from varelim.engine import kernels
from varelim.engine.kernels import (
    BT_DEGREE,
    COPIED,
    ENTRY_WORDS,
    LOGGED,
    SCRATCH_ROWS,
    TRIANGLE,
)
from varelim.engine.kernels.declaration import FIELDS
from varelim.model.banded import Banded
from varelim.model.instance import Instance, Network
from varelim.model.relation import Relation, row_bytes

_MOST_APEX_WORDS = 2**24
_MOST_MEMO_ENTRIES = 2**17


class RuleEntry(NamedTuple):
    """A rule as the kernels take it."""

    number: int
    operands: int = 0
    address: int = 0
    symmetric: bool = False


class Memory:
    """One block of words. Untouched pages cost nothing, so the parts are sized for the worst."""

    def __init__(
        self,
        instance: Instance,
        entries: Sequence[RuleEntry],
        substitution: bool,
        reach: int,
        lists: int,
        memoises: bool,
        wide: bool,
    ) -> None:
        network, rules = instance.network, [entry.number for entry in entries]
        declared = np.fromiter(map(len, network.domains.values()), np.int64, len(network.domains))
        n, pairs, values = len(declared), len(network.scopes) // 3, int(declared.sum())
        stride, words = (int(declared.max(initial=1)) + 63) // 64, n + values // 64
        slots = 1 << (3 * pairs + 1).bit_length() if max(rules, default=0) >= TRIANGLE else 1
        apex_memo = min(64 * words, _MOST_APEX_WORDS // stride) if BT_DEGREE in rules else 1
        apex_memo = 1 << apex_memo.bit_length() - 1 if apex_memo else 1
        memo = min(1 << (8 * values).bit_length(), _MOST_MEMO_ENTRIES) if memoises else 1
        plain = [r for r in network.relations if not isinstance(r, Banded)]
        copies = 0
        if any(entry.operands == 2 for entry in entries):
            first, second, _ = np.array(network.scopes, np.int64).reshape(-1, 3).T
            widths = (declared + 63) >> 6
            copies = int(declared[first] @ widths[second] + declared[second] @ widths[first])
        sizes = {
            "header": len(FIELDS),
            "counters": kernels.COUNTERS,
            "log": (values + n) * ENTRY_WORDS,
            **dict.fromkeys(("size", "first_arc", "degree"), n),
            **dict.fromkeys(("width", "start"), n + 1),
            "domains": words + 1,
            **dict.fromkeys(("head", "mate", "matrix"), 2 * pairs),
            "table": 2 * slots,
            "scratch": (SCRATCH_ROWS + 64) * stride + 1,
            "seen": n,
            "covers": min(n, pairs) * (1 + stride) * (TRIANGLE in rules),
            "wide_covers": n * (1 + stride) * (stride > 1),
            "apex_memo": apex_memo * (2 + 2 * stride),
            "declared": n,
            "rules": len(rules) * kernels.RULE_WORDS + 1,
            "places": 2 * len(network.relations),
            "transposes": sum([r.width * (r.height + 63 >> 6) for r in plain]),
            "lost": words,
            "queues": 4 * (2 * n + 2),
            "memo": memo * kernels.MEMO_WORDS,
            "word_memo": memo * kernels.MEMO_WORDS * wide,
            "own_memo": 2 * lists * (words + 1) * kernels.MEMO_WORDS * wide,
            "unconstrained": 64 * stride**2 if lists and not wide else 0,
            "lists": lists * (n + kernels.LIST_HEADER),
            "visited": n,
            "copies": copies,
        }
        self._sizes = sizes
        self._starts = dict(zip(sizes, accumulate(sizes.values(), initial=0), strict=False))
        self._block = np.zeros(sum(sizes.values()), np.int64)
        self._place(network.relations)
        self._scopes = network.scopes
        self.address: int = self._block.ctypes.data
        self.effort = n * pairs * (stride * 64 if stride > 1 else values // max(n, 1) + 1) ** 2
        """A rough bound on the work."""

        self["declared"][:], self["rules"][:] = declared, [*chain(*entries), -1]
        self["unconstrained"][:] = -1
        if not instance.is_whole:
            self._describe_part(instance)
        header = {
            **{part: self.address + 8 * start for part, start in self._starts.items()},
            "n": n,
            "pairs": pairs,
            "whole": instance.is_whole,
            "scopes": self._scopes.buffer_info()[0],
            "substitution": substitution,
            "reach": reach,
            "stride": stride,
            "table_mask": slots - 1,
            "apex_memo_mask": apex_memo - 1,
            "memo_mask": memo - 1,
        }
        self["header"][:] = [header[name] for name in FIELDS]

    def __getitem__(self, part: str) -> NDArray[np.int64]:
        start = self._starts[part]
        return self._block[start : start + self._sizes[part]]

    def entries(self) -> NDArray[np.int64]:
        """A copy of the log so far."""
        logged = int(self["counters"][LOGGED])
        return self["log"][: logged * ENTRY_WORDS].reshape(logged, ENTRY_WORDS).copy()

    def remainder(self, instance: Instance) -> Instance:
        """What the kernels have left of the instance."""
        network, size = instance.network, self["size"]
        names, domains = list(network.domains), dict(network.domains)
        for number in np.flatnonzero(size < 0).tolist():
            del domains[names[number]]
        changed = np.flatnonzero((size >= 0) & (size < self["declared"]))
        if len(changed):
            flags = np.unpackbits(self["domains"].view(np.uint8), bitorder="little").tobytes()
            for number, start in zip(
                changed.tolist(), self["start"][changed].tolist(), strict=True
            ):
                values = domains[names[number]]
                kept = flags[64 * start : 64 * start + len(values)]
                domains[names[number]] = tuple(compress(values, kept))
        return Instance.over(self._merged(network), domains)

    def _merged(self, network: Network) -> Network:
        """The network with the relations that merges have changed."""
        if not (copied := int(self["counters"][COPIED])):
            return network
        declared, copies = self["declared"].tolist(), self["copies"]
        keys, addresses = self["table"].reshape(-1, 2).T
        own = np.flatnonzero(addresses >= (base := copies.ctypes.data))
        own = own[addresses[own] < base + 8 * copied]
        own = own[np.argsort(keys[own])]
        keys, starts = keys[own], addresses[own] - base
        scopes = np.array(network.scopes, np.int64).reshape(-1, 3)
        wanted = scopes[:, 0] << 32 | scopes[:, 1]
        places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        changed = np.flatnonzero(keys[places] == wanted)
        # Tuples are quicker to hash than relations. A banded one is not made a matrix for this.
        pool: dict[Any, int] = {
            n if isinstance(r, Banded) else (r.height, r.width, r.bits): n
            for n, r in enumerate(network.relations)
        }
        data, numbers = copies[:copied].tobytes(), []
        for (i, j, _), start in zip(
            scopes[changed].tolist(), starts[places[changed]].tolist(), strict=True
        ):
            height, width = declared[i], declared[j]
            fields = height, width, data[start : start + height * row_bytes(width)]
            numbers.append(pool.setdefault(fields, len(pool)))
        scopes[changed, 2] = numbers
        used = np.flatnonzero(np.bincount(scopes[:, 2]))
        scopes[:, 2] = np.searchsorted(used, scopes[:, 2])
        merged = Network(network.domains, (), network.objective_dropped)
        relations = [*network.relations, *starmap(Relation, list(pool)[len(network.relations) :])]
        merged.scopes.frombytes(scopes.tobytes())
        merged.relations = tuple(relations[number] for number in used.tolist())
        return merged

    def _place(self, relations: Sequence[Relation]) -> None:
        """Say where the matrices are. The kernels read a relation's own bytes, and never write."""
        buffers: list[Any] = []  # bytes, or None
        for r in relations:
            buffers += (
                (_strips(r), _strips(r.transposed)) if isinstance(r, Banded) else (r.bits, None)
            )
        self._matrices = (ctypes.c_char_p * len(buffers))()  # which keeps them alive
        self._matrices[:] = buffers
        places = self["places"]
        places[:] = np.frombuffer(bytes(self._matrices), np.int64)
        banded = places[1::2] != 0
        places.reshape(-1, 2)[banded] *= -1

    def _describe_part(self, instance: Instance) -> None:
        """Mark the variables and values that a sub-instance lacks."""
        network, present = instance.network, set(instance.variables)
        self["size"][:] = [0 if x in present else -1 for x in network.domains]
        masks = b"".join(
            (instance.mask(x) if x in present else 0).to_bytes(row_bytes(len(values)), "little")
            for x, values in network.domains.items()
        )
        self["domains"][: len(masks) // 8] = np.frombuffer(masks, "<i8")


def _strips(relation: Banded) -> bytes:
    """As `state.row` reads them."""
    header = array("q", [2 + (relation.height - 1) // 64, relation.strip_words])
    return header.tobytes() + relation.strips()
