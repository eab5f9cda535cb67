//! Strongly connected components, by Tarjan's algorithm on an explicit stack, in linear time.

use std::ops::Index;

use crate::lists::Lists;

const UNSEEN: u32 = u32::MAX;

/// The strongly connected components of a graph, each after all those that it points to.
///
/// ```
/// use prefixprob_solver::Components;
///
/// let successors = [vec![1], vec![0, 2], vec![]];
/// let components = Components::of(3, |v| successors[v as usize].iter().copied());
/// assert_eq!(components.iter().collect::<Vec<_>>(), [&[2][..], &[0, 1]]);
/// assert_eq!(components.component_of(0), Some(1));
/// ```
#[derive(Clone, Debug)]
pub struct Components {
    members: Lists,
    numbers: Vec<u32>,
}

struct Visit<I> {
    /// The place of the visited vertex among the open ones.
    place: u32,
    /// The lowest such place that it is known to reach.
    lowest: u32,
    successors: I,
}

impl Components {
    /// The components of the graph on the vertices `0..vertex_count`.
    pub fn of<I>(vertex_count: usize, successors: impl FnMut(u32) -> I) -> Components
    where
        I: IntoIterator<Item = u32>,
    {
        Components::reached_from(0..vertex_count as u32, vertex_count, successors)
    }

    /// Only the components that can be reached from `roots`.
    pub fn reached_from<I>(
        roots: impl IntoIterator<Item = u32>,
        vertex_count: usize,
        mut successors: impl FnMut(u32) -> I,
    ) -> Components
    where
        I: IntoIterator<Item = u32>,
    {
        let mut found = Components {
            members: Lists::new(),
            numbers: vec![UNSEEN; vertex_count],
        };
        let mut places = vec![UNSEEN; vertex_count];
        let mut open = Vec::new();
        let mut path: Vec<Visit<I::IntoIter>> = Vec::new();
        let mut roots = roots.into_iter();
        loop {
            let next = match path.last_mut() {
                Some(visit) => visit.successors.next(),
                None => roots.next(),
            };
            match next {
                Some(vertex) if found.numbers[vertex as usize] != UNSEEN => {}
                Some(vertex) if places[vertex as usize] != UNSEEN => {
                    lower(&mut path, places[vertex as usize]);
                }
                Some(vertex) => {
                    let place = open.len() as u32;
                    places[vertex as usize] = place;
                    open.push(vertex);
                    path.push(Visit {
                        place,
                        lowest: place,
                        successors: successors(vertex).into_iter(),
                    });
                }
                None => match path.pop() {
                    Some(visit) if visit.lowest < visit.place => lower(&mut path, visit.lowest),
                    Some(visit) => found.close(&mut open, visit.place as usize),
                    None => return found,
                },
            }
        }
    }

    fn close(&mut self, open: &mut Vec<u32>, first: usize) {
        for &vertex in &open[first..] {
            self.numbers[vertex as usize] = self.members.len() as u32;
        }
        self.members.push(open.drain(first..));
    }

    /// The number of components.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The vertices of each component, dependencies first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u32]> + ExactSizeIterator + Clone {
        self.members.iter()
    }

    /// The place of the component of `vertex` in that order, unless it was not reached.
    #[inline]
    pub fn component_of(&self, vertex: u32) -> Option<usize> {
        let number = self.numbers[vertex as usize];
        (number != UNSEEN).then_some(number as usize)
    }
}

fn lower<I>(path: &mut [Visit<I>], place: u32) {
    if let Some(visit) = path.last_mut() {
        visit.lowest = visit.lowest.min(place);
    }
}

impl Index<usize> for Components {
    type Output = [u32];

    fn index(&self, component: usize) -> &[u32] {
        &self.members[component]
    }
}
