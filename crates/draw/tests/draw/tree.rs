use courcelle_draw::{DrawError, decomposition_svg};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use treewidth::{Graph, TreeDecomposition};

use crate::picture::Picture;

#[test]
fn each_bag_is_a_box_around_its_labels() {
    let mut rng = Pcg32::seed_from_u64(0);
    for nodes in 0..60 {
        let arcs = (0..nodes * (1 + nodes % 3))
            .map(|_| (rng.random_range(0..nodes), rng.random_range(0..nodes)));
        let decomposition =
            TreeDecomposition::decompose(&Graph::from_arcs(nodes as usize, arcs)).unwrap();
        let labels: Vec<String> = (0..nodes).map(|node| node.to_string()).collect();
        let picture = Picture::read(&decomposition_svg("", &decomposition, &labels).unwrap());
        assert!(picture.boxes_are_apart());
        assert_eq!(picture.paths.len(), decomposition.tree_arcs().len());
        for (index, bag) in decomposition.bags().enumerate() {
            let (centre, size) = picture.boxes[index];
            let inside = picture.texts.iter().filter(|(_, at)| {
                2.0 * (at.0 - centre.0).abs() < size.0 && 2.0 * (at.1 - centre.1).abs() < size.1
            });
            assert_eq!(inside.map(|(text, _)| text.parse().unwrap()).collect::<Vec<u32>>(), bag);
        }
    }
}

#[test]
fn bad_decompositions_are_refused() {
    let draw =
        |bags: Vec<[u32; 1]>| decomposition_svg("", &TreeDecomposition::new(bags, []), &["a"]);
    assert!(matches!(draw(vec![[1]]), Err(DrawError::Decomposition(_))));
    assert!(matches!(draw(vec![[0]; 2]), Err(DrawError::Decomposition(_))));
    assert!(matches!(draw(vec![[0]; 1001]), Err(DrawError::TooLarge { .. })));
}
