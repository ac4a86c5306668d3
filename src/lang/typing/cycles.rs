//! Finds the cycles of the call graph, by Kosaraju's two searches, without recursion.

use crate::diagnostic::Diagnostic;
use crate::lang::{ProcedureId, Program};

pub fn find(program: &mut Program, diagnostics: &mut Vec<Diagnostic>) {
    let mut callees = vec![Vec::new(); program.procedures.len()];
    for (procedure, callees) in program.procedures.iter().zip(&mut callees) {
        for statement in &procedure.body {
            statement.walk(&mut |inner| callees.extend(inner.calls().iter().map(|call| call.callee.0)));
        }
    }
    for component in components(&callees) {
        let first = component[0];
        if component.len() > 1 || callees[first].contains(&first) {
            for &member in &component {
                program.procedures[member].cycle = Some(ProcedureId(first));
            }
            diagnostics.extend(mixed_measures(program, &component));
        }
    }
}

/// The strongly connected components, each in ascending order.
fn components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (from, targets) in successors.iter().enumerate() {
        targets.iter().for_each(|&to| predecessors[to].push(from));
    }
    let mut seen = vec![false; successors.len()];
    let order: Vec<_> = (0..successors.len()).flat_map(|root| postorder(successors, root, &mut seen)).collect();
    seen.fill(false);
    let found = order.into_iter().rev().map(|root| postorder(&predecessors, root, &mut seen));
    let mut components: Vec<_> = found.filter(|component| !component.is_empty()).collect();
    components.iter_mut().for_each(|component| component.sort_unstable());
    components
}

/// The nodes not yet seen that `root` reaches, each after its successors.
fn postorder(edges: &[Vec<usize>], root: usize, seen: &mut [bool]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut path = Vec::new();
    if !std::mem::replace(&mut seen[root], true) {
        path.push((root, edges[root].iter()));
    }
    while let Some((node, targets)) = path.last_mut() {
        match targets.find(|&&target| !std::mem::replace(&mut seen[target], true)) {
            Some(&target) => path.push((target, edges[target].iter())),
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}

fn mixed_measures(program: &Program, cycle: &[usize]) -> Option<Diagnostic> {
    let members = || cycle.iter().map(|&member| &program.procedures[member]);
    let (with, measure) = members().find_map(|member| Some((member.name.as_ref()?, member.decreases.as_ref()?)))?;
    let without = members().find(|member| member.decreases.is_none())?;
    let message = format!(
        "`{}` needs a `decreases`, since it is in a cycle of calls with `{with}`, which has one",
        without.name.as_ref()?
    );
    let error =
        Diagnostic::error("missing-measure", without.span, message).with_label(without.span, "this has no measure");
    Some(error.with_label(measure.keyword, "this has one"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_are_the_classes_of_mutual_reachability() {
        const NODES: usize = 4;
        for edges in (0..1u32 << (NODES * NODES)).step_by(37) {
            let has_edge = |from: usize, to: usize| edges >> (from * NODES + to) & 1 == 1;
            let graph: Vec<Vec<_>> =
                (0..NODES).map(|from| (0..NODES).filter(|&to| has_edge(from, to)).collect()).collect();
            let reaches = |from, to| postorder(&graph, from, &mut [false; NODES]).contains(&to);
            let found = components(&graph);
            for node in 0..NODES {
                let class: Vec<_> = (0..NODES).filter(|&other| reaches(node, other) && reaches(other, node)).collect();
                assert!(found.contains(&class), "{graph:?}");
            }
        }
    }
}
