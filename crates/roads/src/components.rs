//! Strongly connected components, by the algorithm of Tarjan (1972) with an explicit stack.

use crate::adjacency::Adjacency;

/// The low link of a node whose component is complete.
const DONE: u32 = u32::MAX;

/// A node on the path of the depth-first search.
struct Visit {
    node: u32,
    /// Its position on the stack of open nodes, counted from 1.
    position: u32,
    /// The number of its arcs that have been followed.
    followed: u32,
}

/// Marks the nodes of the component that has the most nodes. `heads` lists where each node's arcs lead.
pub(crate) fn largest(heads: &Adjacency<u32>) -> Vec<bool> {
    // A low link of 0 means that the node has not been visited.
    let mut low = vec![0_u32; heads.len()];
    let (mut open, mut path, mut largest) = (Vec::new(), Vec::<Visit>::new(), Vec::new());
    for root in 0..heads.len() as u32 {
        let mut next = (low[root as usize] == 0).then_some(root);
        loop {
            if let Some(node) = next.take() {
                open.push(node);
                low[node as usize] = open.len() as u32;
                path.push(Visit { node, position: open.len() as u32, followed: 0 });
            }
            let Some(Visit { node, position, followed }) = path.last_mut() else { break };
            match heads[*node].get(*followed as usize) {
                Some(&head) if low[head as usize] == 0 => next = Some(head),
                Some(&head) => {
                    low[*node as usize] = low[*node as usize].min(low[head as usize]);
                    *followed += 1;
                }
                None => {
                    if low[*node as usize] == *position {
                        let component = open.split_off(*position as usize - 1);
                        component.iter().for_each(|&member| low[member as usize] = DONE);
                        if component.len() > largest.len() {
                            largest = component;
                        }
                    }
                    path.pop();
                }
            }
        }
    }
    let mut is_member = vec![false; heads.len()];
    largest.into_iter().for_each(|node| is_member[node as usize] = true);
    is_member
}
