"""The rules of inference, over flat arrays of integers. They run as they are, or compiled: see `compiling.py`.

Each atom has a *context*: the list of its *facts*, each with the reason that first gave it. A fact is an atom that
subsumes it, or a negative number, a *goal*: "a path of links from here to C has been read backwards up to this state
of r's automaton". An *edge* carries facts from one context's list to another's, and has a cursor into its source.

| Rule | The edge's letter | What it carries |
|---|---|---|
| told | `INHERIT` | every fact |
| existential | the link's role | each goal, one step further; in an accepting state, also the atom "r some C" |
| cases | `CASE` | the atoms that all the satisfiable cases of a union have |
| conjunction | no edge | an intersection, where the list has both of its parts |

Lists only grow, except in `retract`. A visit stamps the context's facts in one dense array, so nothing is hashed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from curation.model.columns import Ints

Longs = NDArray[np.int64]
MOST_WEIGHT = 2**62
BOTTOM, TOP = 0, 1

INHERIT, CASE, DEAD = -1, -2, -3
"""The letters that are not roles."""
NONE = -1
"""No edge, no premise, or no tag: that of an edge from an atom which its target has just recognised."""

CONDITION, PAIRED, SELF, UNION, SPLITS, DEMANDS = 1, 2, 4, 8, 16, 32
"""Flags of an atom: a rule starts from it; intersections are filed under it; it is a self restriction; it is a union
that is split into cases; its own context splits such unions; it demands something of a rule beyond EL."""

DONE, PAUSED, FULL = range(3)
EDGES, WANTED, DEPTH, ASKED, SCANNED, SWEEP, CHANGED, BUDGET = range(8)
"""The places in `Graph.counts`."""
BY_CONTEXT, BY_EDGE = 10, 8
"""How many of the arrays of a `Graph` are indexed by context, and how many after those by edge."""
_CUT = 2
_ENTRIES = 4
"""Within a sweep a context is entered fewer times than this; the last value marks one that is on the stack."""


class Tables(NamedTuple):
    """What the rules look up. The first ten are indexed by fact, so the goals lie at their ends."""

    flags: Ints
    state: Ints
    """A goal's state. For a universal restriction its role, which serves as a state too."""
    operand: Ints
    """The atom that a goal gives, or NONE; a universal restriction's filler; a self restriction's role."""
    first_goal: Ints
    last_goal: Ints
    first_pair: Ints
    last_pair: Ints
    demands: Ints
    offers: Ints
    """Bits. A rule beyond EL may apply where one fact demands what another offers."""
    stamp: Ints
    goals: Ints
    """The goals that start at each filler."""
    partners: Ints
    intersections: Ints
    first_move: Ints
    """By letter: where its rows of `move_states` and `move_steps` begin."""
    move_states: Ints
    move_steps: Ints
    step: Ints
    """By state, while a link is read: what to add to a goal, times two, plus one. It is 0 where there is no move."""
    clock: Ints


class Graph(NamedTuple):
    start: Ints
    size: Ints
    room: Ints
    """How long the list may grow in its place. Of the snapshots that share it, only the first to grow can do so."""
    dirty: Ints
    """Bits: an edge has news, and the list was cut."""
    clash: Ints
    """The place after BOTTOM in the list, or 0."""
    checked: Ints
    """How much of the list `beyond_el` has seen."""
    entered: Ints
    """When the context was last entered; 0 if no question has needed it."""
    first_in: Ints
    first_out: Ints
    order: Ints
    """The contexts that are needed, sources first."""
    source: Ints
    target: Ints
    letter: Ints
    tag: Ints
    born: Ints
    """The edge rests on this many of its target's first facts."""
    cursor: Ints
    next_in: Ints
    next_out: Ints
    counts: Ints


class Pool(NamedTuple):
    """All the lists. It is only appended to, so snapshots share it."""

    fact: Ints
    edge: Ints
    premise: Ints
    """The place, in the edge's source, of the fact that gave this one. At a list's start: how much of it is taken."""
    top: Ints


def connect(graph: Graph, source: int, target: int, letter: int, tag: int, born: int) -> None:
    edge = graph.counts[EDGES]
    graph.counts[EDGES] = edge + 1
    graph.source[edge], graph.target[edge], graph.letter[edge] = source, target, letter
    graph.tag[edge], graph.born[edge], graph.cursor[edge] = tag, born, 0
    graph.next_in[edge], graph.next_out[edge] = graph.first_in[target], graph.first_out[source]
    graph.first_in[target] = graph.first_out[source] = edge
    graph.dirty[target] |= 1


def connect_all(graph: Graph, rows: Ints) -> None:
    """`rows` holds five numbers for each edge, as `connect` takes them. A context reads the earlier ones first."""
    for row in range(len(rows) - 5, -1, -5):
        connect(graph, rows[row], rows[row + 1], rows[row + 2], rows[row + 3], rows[row + 4])


def saturate(tables: Tables, graph: Graph, pool: Pool, asked: Ints, stack: Ints, budget: int) -> int:
    """Apply the rules to the contexts `asked`, and to all that they draw on. It can go on after PAUSED and FULL."""
    counts, dirty, entered, order = graph.counts, graph.dirty, graph.entered, graph.order
    sources, letters, next_in = graph.source, graph.letter, graph.next_in
    depth, most_facts, counts[BUDGET] = counts[DEPTH], len(tables.stamp), budget
    while True:
        sweep = counts[SWEEP] * _ENTRIES
        if depth:
            context, edge = stack[depth - 2], stack[depth - 1]
            while edge >= 0:
                source = sources[edge]
                if dirty[source] and entered[source] < sweep + _ENTRIES - 2 and letters[edge] != DEAD:
                    break
                if not entered[source] and letters[edge] != DEAD:
                    break
                edge = next_in[edge]
            if edge >= 0:
                stack[depth - 1], context = next_in[edge], sources[edge]
            elif dirty[context]:
                counts[DEPTH], stack[depth - 1] = depth, NONE
                if counts[BUDGET] < 0:
                    return PAUSED
                if pool.top[0] + 2 * most_facts > len(pool.fact) or counts[EDGES] + 2 * most_facts > len(sources):
                    return FULL
                edges = counts[EDGES]
                counts[BUDGET] -= visit(tables, graph, pool, context)
                counts[CHANGED] = 1
                if counts[EDGES] > edges:
                    stack[depth - 1] = graph.first_in[context]
                continue
            else:
                depth -= 3
                if not stack[depth]:
                    order[counts[WANTED]] = context
                    counts[WANTED] += 1
                entered[context] = max(stack[depth] + 1, sweep)
                continue
        elif counts[ASKED] < len(asked):
            context = asked[counts[ASKED]]
            counts[ASKED] += 1
            if entered[context]:
                continue
        else:
            place, wanted = counts[SCANNED], counts[WANTED]
            while place < wanted and not dirty[order[place]]:
                place += 1
            counts[SCANNED] = place + 1
            if place == wanted:
                counts[SCANNED], counts[SWEEP] = 0, counts[SWEEP] + 1
                if not counts[CHANGED]:
                    counts[DEPTH] = counts[ASKED] = 0
                    return DONE
                counts[CHANGED] = 0
                continue
            context = order[place]
        stack[depth], stack[depth + 1], stack[depth + 2] = entered[context], context, graph.first_in[context]
        depth, entered[context] = depth + 3, sweep + _ENTRIES - 1


def visit(tables: Tables, graph: Graph, pool: Pool, context: int) -> int:
    """Read what is new on the context's edges, and give the work that it took. The list is built at the pool's top."""
    facts, stamp, flags, sizes, cursors = pool.fact, tables.stamp, tables.flags, graph.size, graph.cursor
    edges, premises = pool.edge, pool.premise
    tables.clock[0] = mark = tables.clock[0] + 1
    start, old, top = graph.start[context], sizes[context], pool.top[0]
    own = facts[top:]
    for place, fact in enumerate(facts[start : start + old]):
        own[place], stamp[fact] = fact, mark
    end = fresh = top + old
    paired = top if graph.dirty[context] & _CUT else end
    if not old:
        end = note(tables, pool, end, context, NONE, NONE, mark)
    work, seen, all_flags = old + 20, NONE, 0
    while True:
        edge = newest = graph.first_in[context]
        has_cases = False
        while edge != seen:
            source, letter, cursor = graph.source[edge], graph.letter[edge], cursors[edge]
            if letter != DEAD and cursor < sizes[source]:
                first, cursors[edge] = graph.start[source], sizes[source]
                work += sizes[source] - cursor
                if letter == INHERIT:
                    for place, fact in enumerate(facts[first + cursor : first + sizes[source]], cursor):
                        if stamp[fact] != mark:
                            stamp[fact], facts[end], edges[end], premises[end] = mark, fact, edge, place
                            end += 1
                elif letter == CASE:
                    has_cases = True
                elif stamp[BOTTOM] != mark:
                    end = existential(tables, graph, pool, edge, cursor, end, mark)
            edge = graph.next_in[edge]
        seen = newest
        if has_cases and stamp[BOTTOM] != mark:
            end = cases(tables, graph, pool, context, end, mark)
        if stamp[TOP] != mark:
            end = recognise(tables, graph, pool, context, end, TOP, NONE, NONE, mark)
        if end > paired:
            paired = end
            for place, fact in enumerate(facts[top:paired], top):
                all_flags |= flags[fact]
                if flags[fact] & (PAIRED | SELF):
                    end = conjunction(tables, graph, pool, context, fact, end, mark)
                    if flags[fact] & SELF and place >= fresh:
                        connect(graph, context, context, tables.operand[fact], NONE, place - top + 1)
                        connect(graph, context, context, tables.operand[fact] ^ 1, NONE, place - top + 1)
            fresh = paired
        if end == paired and seen == graph.first_in[context]:
            break
    graph.dirty[context] = 0
    if end - top > old:
        store(graph, pool, context, end - top, stamp[BOTTOM] == mark)
        if not all_flags & (UNION | DEMANDS):
            graph.checked[context] = end - top
    return int(work)


def note(tables: Tables, pool: Pool, end: int, fact: int, edge: int, premise: int, mark: int) -> int:
    tables.stamp[fact], pool.fact[end], pool.edge[end], pool.premise[end] = mark, fact, edge, premise
    return end + 1


def recognise(
    tables: Tables, graph: Graph, pool: Pool, context: int, end: int, atom: int, edge: int, premise: int, mark: int
) -> int:
    """What was put together from its parts has nothing new to inherit, unless a rule starts from it."""
    if tables.flags[atom] & CONDITION:
        connect(graph, atom, context, INHERIT, NONE, end - pool.top[0] + 1)
    return note(tables, pool, end, atom, edge, premise, mark)


def conclude(
    tables: Tables, graph: Graph, pool: Pool, context: int, end: int, atom: int, edge: int, premise: int, mark: int
) -> int:
    connect(graph, atom, context, INHERIT, NONE, end - pool.top[0] + 1)
    return note(tables, pool, end, atom, edge, premise, mark)


def conjunction(tables: Tables, graph: Graph, pool: Pool, context: int, member: int, end: int, mark: int) -> int:
    stamp, partners = tables.stamp, tables.partners
    for pair in range(tables.first_pair[member], tables.last_pair[member]):
        if stamp[partners[pair]] == mark and stamp[tables.intersections[pair]] != mark:
            end = recognise(tables, graph, pool, context, end, tables.intersections[pair], NONE, NONE, mark)
    return end


def existential(tables: Tables, graph: Graph, pool: Pool, edge: int, cursor: int, end: int, mark: int) -> int:
    """What a link carries back to its start. Of an unsatisfiable end, nothing else need be known."""
    source, context, letter = graph.source[edge], graph.target[edge], graph.letter[edge]
    if graph.clash[source]:
        return note(tables, pool, end, BOTTOM, edge, graph.clash[source] - 1, mark)
    facts, stamp, state, step, operand = pool.fact, tables.stamp, tables.state, tables.step, tables.operand
    first_goal, last_goal, first = tables.first_goal, tables.last_goal, graph.start[source]
    for move in range(tables.first_move[letter], tables.first_move[letter + 1]):
        step[tables.move_states[move]] = tables.move_steps[move]
    for place, fact in enumerate(facts[first + cursor : first + graph.size[source]], cursor):
        if fact >= 0 and step[state[fact]] and stamp[operand[fact]] != mark:  # A universal that looks back.
            end = conclude(tables, graph, pool, context, end, operand[fact], edge, place, mark)
        for row in range(first_goal[fact], last_goal[fact]):
            move = step[state[tables.goals[row]]]
            goal = tables.goals[row] + (move >> 1)
            if move and stamp[goal] != mark:
                if first_goal[goal] < last_goal[goal]:
                    end = note(tables, pool, end, goal, edge, place, mark)
                if operand[goal] != NONE and stamp[operand[goal]] != mark:
                    end = recognise(tables, graph, pool, context, end, operand[goal], edge, place, mark)
    for move in range(tables.first_move[letter], tables.first_move[letter + 1]):
        step[tables.move_states[move]] = 0
    return end


def cases(tables: Tables, graph: Graph, pool: Pool, context: int, end: int, mark: int) -> int:
    """The edges of one union follow each other, and have the union as their tag. Its first is the reason."""
    facts, stamp, edge = pool.fact, tables.stamp, graph.first_in[context]
    while edge >= 0:
        if graph.letter[edge] != CASE:
            edge = graph.next_in[edge]
            continue
        group, last = edge, NONE
        while edge >= 0 and graph.letter[edge] == CASE and graph.tag[edge] == graph.tag[group]:
            if not graph.clash[graph.source[edge]]:
                intersect(tables, graph, pool, graph.source[edge], last == NONE, mark)
                last = graph.source[edge]
            edge = graph.next_in[edge]
        if last == NONE:
            return note(tables, pool, end, BOTTOM, group, NONE, mark)
        for place in range(graph.start[last], graph.start[last] + graph.size[last]):
            if facts[place] > TOP and stamp[facts[place]] == tables.clock[0]:
                end = conclude(tables, graph, pool, context, end, facts[place], group, NONE, mark)
    return end


def intersect(tables: Tables, graph: Graph, pool: Pool, case: int, is_first: bool, mark: int) -> None:
    """Give the latest stamp to the new facts that this case has in common with those before it."""
    stamp, before = tables.stamp, tables.clock[0]
    tables.clock[0] = before + 1
    for fact in pool.fact[graph.start[case] : graph.start[case] + graph.size[case]]:
        if stamp[fact] != mark and (is_first or stamp[fact] == before):
            stamp[fact] = before + 1


def store(graph: Graph, pool: Pool, context: int, size: int, has_clash: bool) -> None:
    """Keep the list that a visit has built, in its old place if it fits there, and tell those that read it."""
    facts, edges, premises = pool.fact, pool.edge, pool.premise
    start, old, top = graph.start[context], graph.size[context], pool.top[0]
    if size <= graph.room[context] and premises[start] == old:
        for place in range(old, size):
            facts[start + place] = facts[top + place]
            edges[start + place], premises[start + place] = edges[top + place], premises[top + place]
    else:
        for place in range(old):
            edges[top + place], premises[top + place] = edges[start + place], premises[start + place]
        graph.start[context], graph.room[context] = top, size + size // 4
        pool.top[0] = top + graph.room[context]
    graph.size[context] = premises[graph.start[context]] = size
    if has_clash and not graph.clash[context]:
        graph.clash[context] = place_of(graph, pool, context, BOTTOM) + 1
    edge = graph.first_out[context]
    while edge >= 0:
        if graph.letter[edge] != DEAD:
            graph.dirty[graph.target[edge]] |= 1
        edge = graph.next_out[edge]


def place_of(graph: Graph, pool: Pool, context: int, fact: int) -> int:
    start = graph.start[context]
    for place in range(graph.size[context]):
        if pool.fact[start + place] == fact:
            return place
    return NONE


def retract(graph: Graph, pool: Pool, removed: Ints, stack: Ints, was_cut: Ints) -> None:
    """Remove edges, and cut each list back to before the first fact whose reason is gone. `saturate` refills them."""
    depth = 0
    for edge in removed:
        depth = cut(graph, pool, edge, 0, stack, depth, was_cut)
        graph.letter[edge] = DEAD
    while depth:
        depth -= 1
        source = stack[depth]
        was_cut[source], size, edge = 1, graph.size[source], graph.first_out[source]
        while edge >= 0:
            # The cursors of a list that was cut, and not yet refilled, do not tell what it has read.
            if graph.letter[edge] != DEAD and (graph.cursor[edge] > size or graph.dirty[graph.target[edge]] & _CUT):
                graph.cursor[edge] = min(graph.cursor[edge], size)
                depth = cut(graph, pool, edge, size, stack, depth, was_cut)
            edge = graph.next_out[edge]
    for context in range(len(was_cut)):
        if was_cut[context]:
            graph.dirty[context], graph.checked[context], edge = _CUT, 0, graph.first_in[context]
            while edge >= 0:
                graph.cursor[edge] = 0
                if graph.born[edge] > graph.size[context]:
                    graph.letter[edge] = DEAD
                edge = graph.next_in[edge]


def cut(graph: Graph, pool: Pool, edge: int, kept: int, stack: Ints, depth: int, was_cut: Ints) -> int:
    """Cut the edge's target, given that only `kept` facts of its source are left. `was_cut` is 2 while on the stack."""
    context, source, is_case = graph.target[edge], graph.source[edge], graph.letter[edge] == CASE
    if is_case and graph.clash[source]:
        return depth
    start, edges = graph.start[context], pool.edge
    for place in range(graph.size[context]):
        reason = edges[start + place]
        if is_case:
            if reason < 0 or graph.letter[reason] != CASE or graph.tag[reason] != graph.tag[edge]:
                continue
            if place_of(graph, pool, source, pool.fact[start + place]) != NONE:
                continue
        elif reason != edge or pool.premise[start + place] < kept:
            continue
        graph.size[context] = place
        if graph.clash[context] > place:
            graph.clash[context] = 0
        if was_cut[context] != 2:
            was_cut[context], stack[depth] = 2, context
            return depth + 1
        break
    return depth


def beyond_el(tables: Tables, graph: Graph, pool: Pool, found: Ints) -> int:
    """Fill `found` with pairs of a context and a place, for the facts on which a rule beyond EL may have work."""
    facts, demands, offers, flags, count = pool.fact, tables.demands, tables.offers, tables.flags, 0
    for context in graph.order[: graph.counts[WANTED]]:
        start, size, checked = graph.start[context], graph.size[context], graph.checked[context]
        if checked == size or graph.clash[context]:
            continue
        if count + 4 * size > len(found):
            break
        graph.checked[context] = size
        demanded, offered, splits = 0, 0, UNION if flags[context] & SPLITS else 0
        for place in range(size):
            fact = facts[start + place]
            demanded, offered = demanded | demands[fact], offered | offers[fact]
            if flags[fact] & splits and place >= checked and is_open(graph, pool, context, fact):
                found[count], found[count + 1], count = context, place, count + 2
        met = demanded & offered
        if not met:
            continue
        # Where all of them are inherited from one source, the work is done there.
        before, giver, is_mixed, is_new = count, DEAD, False, False
        for place in range(size):
            if (demands[facts[start + place]] | offers[facts[start + place]]) & met:
                edge = pool.edge[start + place]
                is_mixed = is_mixed or edge < 0 or graph.letter[edge] != INHERIT or (count > before and edge != giver)
                giver, is_new = edge, place >= checked
                found[count], found[count + 1], count = context, place, count + 2
        if not (is_mixed and is_new):
            count = before
    return count


def is_open(graph: Graph, pool: Pool, context: int, union: int) -> bool:
    """Whether the context has no member of the union, and has not split it yet."""
    edge = graph.first_in[context]
    while edge >= 0:
        if graph.letter[edge] == CASE and graph.tag[edge] == union:
            return False
        edge = graph.next_in[edge]
    edge = graph.first_in[union]
    while edge >= 0:
        if graph.letter[edge] == CASE and place_of(graph, pool, context, graph.source[edge]) != NONE:
            return False
        edge = graph.next_in[edge]
    return True


def add_up(graph: Graph, pool: Pool, atoms: Ints, weights: Longs, sums: Longs) -> None:
    for number, atom in enumerate(atoms):
        total = 0
        for fact in pool.fact[graph.start[atom] : graph.start[atom] + graph.size[atom]]:
            total = (total + weights[fact]) & (MOST_WEIGHT - 1)
        sums[number] = total


def copy_lists(graph: Graph, old: Pool, new: Pool) -> None:
    """Copy the lists to another pool, and leave behind what only other snapshots use."""
    top = new.top[0]
    for context in range(len(graph.size)):
        start, size = graph.start[context], graph.size[context]
        for place in range(size):
            new.fact[top + place] = old.fact[start + place]
            new.edge[top + place], new.premise[top + place] = old.edge[start + place], old.premise[start + place]
        graph.start[context], graph.room[context] = top, size + size // 4
        new.premise[top], top = size, top + graph.room[context]
    new.top[0] = top
