//! The readers of DIMACS files.

use roads::{Edge, read_dimacs, read_dimacs_positions};

#[test]
fn arcs_are_directed_and_nodes_count_from_one() {
    for end in ["\n", "\r\n", "\r"] {
        let graph = read_dimacs(&["c a comment", "p sp 3 2", "", "a 1 2 7", "a\t3 1  0.5 "].join(end)).unwrap();
        assert_eq!((graph.nodes(), graph.edges()), (3, &[Edge::one_way(0, 1, 7.0), Edge::one_way(2, 0, 0.5)][..]));
    }
    assert_eq!(read_dimacs_positions("p aux sp co 2\nv 2 5 6\nv 1 -3 4\n", 2).unwrap(), [[-3.0, 4.0], [5.0, 6.0]]);
}

#[test]
fn each_fault_is_named() {
    for (text, cause) in [
        ("", "no line \"p sp"),
        ("a 1 2 3", "line 1: expected \"p sp\""),
        ("p max 2 1", "expected \"sp\""),
        ("p sp 2 2\na 1 2 3", "states 2 arcs, but has 1"),
        ("p sp 2 1\na 1 2", "line 2: expected a cost"),
        ("p sp 2 1\na 1 2 3 4", "expected the end of the line"),
        ("p sp 2 1\na 1 3 3", "node 3 is not from 1 to 2"),
        ("p sp 2 1\na 0 1 3", "node 0"),
        ("p sp 2 1\na 1 2 -3", "line 2: the cost -3 is negative"),
        ("p sp 2 1\na 1 2 nan", "expected a cost"),
        ("p sp 100000000 1\na 1 2 3", "cannot connect"),
        ("p sp 200000001 1", "limit of 200000000 nodes"),
    ] {
        let message = read_dimacs(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text:?}: {message}");
    }
    for (text, cause) in [("v 1 0 0", "node 2 of 2 has no position"), ("v 1 0 0\nv 1 0 0", "second position")] {
        assert!(read_dimacs_positions(text, 2).unwrap_err().to_string().contains(cause));
    }
}
