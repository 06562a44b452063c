"""From the sums of copies that `triples` leaves to the counts of patterns.

By inclusion and exclusion, a copy adds to each connected graph that is left when some of its links
are taken away: 1 if their number is even, and -1 if it is odd. These *terms* are keys too, put in
the one order that spells the greatest word, so that they cancel before any is canonized. Each term
is itself a copy that was counted, so there are no more of them than there are sums.
"""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import AHEAD, home, probe
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.layout import Layout, offset
from nx_motifs.kernels.machine import count_bits, prefetch, wrap_add
from nx_motifs.kernels.walk.cache import Cache, has_room, learn_masks, mask_of, shape_of
from nx_motifs.kernels.walk.esu import DONE, FULL, OVERFLOW, PAUSED
from nx_motifs.kernels.walk.triangles import spell_links
from nx_motifs.kernels.walk.triples import FIXED, spell_labels

Three = tuple[int, int, int]
MOST_TERMS = 8
_STEPS_OF_A_KEY = 32


@step
def _split(word: int, bits: int) -> Three:
    ones = (1 << bits) - 1
    return word >> 2 * bits & ones, word >> bits & ones, word & ones


@step
def _greatest(layout: Layout, cache: Cache, labels: Three, links: Three) -> int:
    """Return the greatest word that three labels and their links spell in any order."""
    (a, b, c), (ab, ac, bc), back = labels, links, layout.reverse
    ba = np.int64(back[np.uint64(ab)])
    ca = np.int64(back[np.uint64(ac)])
    cb = np.int64(back[np.uint64(bc)])
    return max(
        spell_labels(layout, cache, a, b, c) | spell_links(layout, ab, ac, bc),
        spell_labels(layout, cache, a, c, b) | spell_links(layout, ac, ab, cb),
        spell_labels(layout, cache, b, a, c) | spell_links(layout, ba, bc, ac),
        spell_labels(layout, cache, b, c, a) | spell_links(layout, bc, ba, ca),
        spell_labels(layout, cache, c, a, b) | spell_links(layout, ca, cb, ab),
        spell_labels(layout, cache, c, b, a) | spell_links(layout, cb, ca, ba),
    )


@step
def _is_connected(touches: tuple[bool, bool, bool], links: Three) -> bool:
    """Tell whether each of three nodes has a path to one that touches the prefix."""
    a, b, c = touches
    ab, ac, bc = links[0] != 0, links[1] != 0, links[2] != 0
    a, b, c = a | b & ab | c & ac, b | a & ab | c & bc, c | a & ac | b & bc
    return (a | b & ab | c & ac) & (b | a & ab | c & bc) & (c | a & ac | b & bc)


@kernel
def list_terms(layout: Layout, cache: Cache, sums: Array, terms: Array) -> int:
    """Write the terms of some sums, and return their number. Each may have `MOST_TERMS`."""
    made = 0
    link_bits = layout.link_bits
    ending = (1 << 3 * (cache.label_bits + link_bits)) - 1
    for entry in sums:
        key, amount = entry.key, entry.value
        a, b, c = labels = _split(key >> 3 * link_bits, cache.label_bits)
        ab, ac, bc = _split(key, link_bits)
        touches = (
            mask_of(cache, a) >> layout.color_bits != 0,
            mask_of(cache, b) >> layout.color_bits != 0,
            mask_of(cache, c) >> layout.color_bits != 0,
        )
        ends_alone = ((not touches[1]) << 2 | (not touches[2]) << 1) * (bc == 0)
        loose = (0 if key & FIXED else (ab != 0) << 2 | (ac != 0) << 1) | (bc != 0)
        loose &= ~ends_alone  # Without its only link, an outer node is cut off.
        gone = 0
        while True:  # through the subsets of the links that may be taken away
            links = ab * (~gone >> 2 & 1), ac * (~gone >> 1 & 1), bc * (~gone & 1)
            term = terms[np.uint64(made)]
            term.key = key & ~(FIXED | ending) | _greatest(layout, cache, labels, links)
            term.value = amount * (1 - 2 * (count_bits(gone) & 1))
            made += _is_connected(touches, links)
            gone = gone - loose & loose
            if not gone:
                break
    return made


@step
def _learn(layout: Layout, cache: Cache, key: int, slot: int) -> None:
    size = layout.k - 3
    a, b, c = _split(key >> 3 * layout.link_bits, cache.label_bits)
    ab, ac, bc = _split(key, layout.link_bits)
    masks = cache.form.masks
    masks[size] = mask_of(cache, a)
    masks[size + 1] = mask_of(cache, b) | ab << offset(layout, size)
    masks[size + 2] = (
        mask_of(cache, c) | ac << offset(layout, size) | bc << offset(layout, size + 1)
    )
    learn_masks(layout, cache, shape_of(cache, key, a), key, slot)


@kernel
def count_terms(layout: Layout, cache: Cache, terms: Array, cursor: Array, counts: Array) -> int:
    """Add summed terms to their patterns' counts, from ``cursor[0]``. Return why it stopped."""
    entries = cache.entries
    end = min(len(terms), cursor[0] + SLICE // _STEPS_OF_A_KEY)
    for i in range(cursor[0], end):
        prefetch(entries, home(entries, terms[min(i + AHEAD, end - 1)].key))
        term = terms[np.uint64(i)]
        slot = probe(entries, term.key, home(entries, term.key))
        if entries[np.uint64(slot)].key != term.key:
            if not has_room(cache, np.int64(1), np.int64(0)):
                cursor[0] = i
                return FULL
            _learn(layout, cache, term.key, slot)
        pattern = np.uint64(entries[np.uint64(slot)].value)
        counts[pattern] = wrap_add(counts[pattern], term.value)
        if counts[pattern] < 0:
            return OVERFLOW
    cursor[0] = end
    return DONE if end == len(terms) else PAUSED
