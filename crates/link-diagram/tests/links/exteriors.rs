use link_diagram::triangulation::VertexLink;

use crate::{link, odd_diagrams};

#[test]
fn small_exteriors_are_those_of_the_census() {
    let signature = |text| link(text).exterior().unwrap().canonical_signature().unwrap();
    assert_eq!(signature("BR[3,{1,-2,1,-2}]"), "cPcbbbiht");
    assert!(["cPcbbbadh", "cPcbbbadu"].contains(&&*signature("BR[2,{1,1,1}]")));
}

#[test]
fn each_component_is_one_cusp() {
    let special = ["[]", "BR[4,{}]", "[[1,1,2,2]]", "[[1,3,2,4],[2,3,1,4]]", "BR[5,{1,1,4,4,4}]"];
    for diagram in special.into_iter().map(link).chain(odd_diagrams(12)) {
        let (exterior, count) = (diagram.exterior().unwrap(), diagram.components().len());
        let skeleton = exterior.skeleton();
        assert!(exterior.is_orientable() && skeleton.check_valid().is_ok(), "{diagram}");
        assert_eq!(
            skeleton.vertex_links(),
            vec![VertexLink::Ideal { euler_characteristic: 0 }; count]
        );
        // By duality, the space with each cusp coned off has the homology of the exterior in reverse.
        for prime in [2, 3] {
            assert_eq!(skeleton.betti_numbers(prime).unwrap(), [1, 0, count, 1], "{diagram}");
        }
    }
}
