from itertools import combinations

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from widgets.graph.figure import fold_chains
from widgets.graph.layout import Box, Wire, in_columns, lay_out
from widgets.graph.routing import points_along, routed

BOXES = st.lists(st.builds(Box, st.integers(20, 200), st.integers(20, 60), st.integers(-1, 1)), min_size=2, max_size=9)


@given(BOXES, st.data())
def test_no_two_boxes_overlap_and_none_passes_the_frame(boxes, data):
    ends = data.draw(
        st.lists(st.permutations(range(len(boxes))).map(lambda order: tuple(order[:2])), unique_by=frozenset)
    )
    sized, wires = dict(enumerate(boxes)), [Wire(*pair, level=data.draw(st.booleans())) for pair in ends]
    if data.draw(st.booleans()):
        places = in_columns(sized, wires, {node: data.draw(st.integers(0, 2)) for node in sized}, [])
    else:
        places = lay_out(sized, wires, data.draw(st.integers(1, 3)))
    layout = routed(sized, wires, places)
    for node, box in enumerate(boxes):
        x, y = layout.places[node]
        assert box.width / 2 <= x <= layout.width - box.width / 2
        assert box.height / 2 <= y <= layout.height - box.height / 2
    for (one, box), (other, other_box) in combinations(enumerate(boxes), 2):
        across, down = (abs(a - b) for a, b in zip(layout.places[one], layout.places[other], strict=True))
        assert across >= (box.width + other_box.width) / 2 or down >= (box.height + other_box.height) / 2


def test_parents_stand_above_and_mapped_terms_side_by_side():
    wires = [Wire("a", "A"), Wire("b", "B"), Wire("a", "b", level=True)]
    places = lay_out(dict.fromkeys("aAbB", Box(50, 20)), wires)
    assert places["A"][1] < places["a"][1] == places["b"][1] > places["B"][1]


def test_folding_names_what_it_hides_and_spares_what_a_plan_changes():
    chain = nx.DiGraph()
    chain.add_nodes_from((name, {"label": name}) for name in "abcde")
    nx.add_path(chain, "abcde", kind="is_a")
    assert list(fold_chains(chain).edges(data="title")) == [("a", "e", "b → c → d")]
    chain.edges["d", "e"]["mark"] = "dropped"
    assert sorted(fold_chains(chain).edges) == [("a", "d"), ("d", "e")]


def test_a_line_is_straight_unless_a_box_is_in_its_way():
    boxes, places = dict.fromkeys("abc", Box(80, 30)), {"a": (0, 200), "b": (0, 100), "c": (0, 0)}
    short, long = routed(boxes, [Wire("a", "b"), Wire("a", "c")], places).curves
    assert short == 0 != long
    assert all(
        abs(x) > 40 or abs(y - 100) > 15 for x, y in points_along(*((places[end], boxes[end]) for end in "ac"), long)
    )
