use courcelle_draw::{Arc, Diagram, DrawError, Node, Plot, decomposition_svg};
use treewidth::{TreeDecomposition, Violation};

use super::Outcome;

#[track_caller]
fn assert_shows(svg: &str, texts: &[&str]) {
    assert!(svg.starts_with("<svg") && texts.iter().all(|text| svg.contains(text)), "{svg}");
}

#[test]
fn diagrams() -> Outcome {
    let mut diagram = Diagram::new("Heading");
    let class = diagram.add_class("Kind");
    let a = diagram.add_node(Node::new("First").class(class).marked(true));
    let b = diagram.add_node(Node::new(String::from("Second")));
    diagram.add_arc(Arc::new(a, b).label("Between").class(class).marked(true));
    diagram.name_marks("Chosen", "Matched");
    assert_shows(&diagram.to_svg()?, &["Heading", "Kind", "First", "Between", "Chosen"]);
    assert_shows(&diagram.to_layered_svg(&[("Lower", vec![a]), ("Upper", vec![b])])?, &["Upper"]);
    assert_eq!(diagram.to_dot()?.matches(" -- ").count(), 1);

    assert_eq!(diagram.to_layered_svg(&[("Lower", vec![a])]), Err(DrawError::Unlayered(b)));
    let with = |arc| {
        let mut diagram = diagram.clone();
        diagram.add_arc(arc);
        diagram.to_svg()
    };
    assert_eq!(with(Arc::new(a, 9)), Err(DrawError::UnknownNode(9)));
    assert_eq!(with(Arc::new(a, b).class(9)), Err(DrawError::UnknownClass(9)));
    (0..Diagram::MAX_NODES).for_each(|_| _ = diagram.add_node(Node::new("")));
    assert!(
        matches!(diagram.to_svg(), Err(DrawError::TooLarge { items, count, limit }) if count > limit && !items.is_empty())
    );
    Ok(())
}

#[test]
fn decompositions_and_plots() -> Outcome {
    let tree = TreeDecomposition::new([[0], [1]], [(0, 1)]);
    assert_shows(&decomposition_svg("Heading", &tree, &["First", "Second"])?, &["Second"]);
    let apart = decomposition_svg("", &TreeDecomposition::new([[0], [1]], []), &["a", "b"]);
    assert!(matches!(apart, Err(DrawError::Decomposition(Violation::DisconnectedTree(..)))));

    let points = [(1.0, 2.0), (10.0, 30.0)];
    let plot = Plot::new("Heading", "Across", "Up").line("Line", points).scatter("Dots", points);
    let plot = plot.reference("Level", 5.0).log_x().log_y();
    assert_shows(&plot.to_svg()?, &["Heading", "Across", "Up", "Line", "Dots", "Level"]);
    let refused = plot.line("Negative", [(1.0, -1.0)]).to_svg();
    assert!(
        matches!(refused, Err(DrawError::Unplottable { series, value: -1.0, cause }) if series == "Negative" && !cause.is_empty())
    );
    Ok(())
}
