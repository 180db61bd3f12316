use link_diagram::Link;

use crate::{link, odd_diagrams};

#[test]
fn reducing_leaves_a_planar_diagram_with_no_move() {
    for diagram in odd_diagrams(500) {
        let reduced = diagram.reduced();
        assert_eq!(
            Link::from_signed_gauss(&reduced.gauss_code(), &reduced.signs()).unwrap().regions(),
            reduced.regions()
        );
        assert_eq!(reduced.components().len(), diagram.components().len());
        for region in reduced.regions() {
            let can_part =
                |[start, finish]: [link_diagram::End; 2]| start.place() % 2 == finish.place() % 2;
            let ends = reduced.ends(reduced.strand_at(region[0])).unwrap();
            assert!(region.len() > 2 || region.len() == 2 && !can_part(ends), "{diagram}");
        }
    }
}

#[test]
fn a_long_word_and_its_inverse_cancel() {
    let word: Vec<i64> = (0..50_000).map(|place: i64| place * place % 7 + 1).collect();
    let there_and_back: Vec<_> =
        word.iter().copied().chain(word.iter().rev().map(|letter| -letter)).collect();
    let reduced = Link::from_braid(9, &there_and_back).unwrap().reduced();
    assert_eq!((reduced.crossings().len(), reduced.strand_count()), (0, 9));
}

#[test]
fn two_strands_with_the_link_between_them_are_not_pulled_apart() {
    // Between the crossings 1 and 2, one strand stays over and the other under. Each end has a trefoil beyond it.
    let diagram = link("O1+O2+O3+U4+O5+U3+O4+U5+U2+U1+O6+U7+O8+U6+O7+U8+");
    assert_eq!(diagram.reduced().crossings().len(), 8);
}

#[test]
fn the_turns_add_up_to_the_rotation_of_a_braid() {
    // With the outside beyond the last strand, every strand of the closure goes round once.
    let braid = Link::from_braid(4, &[1, -2, 3, 1, -2, 3, 2]).unwrap();
    let totals: Vec<i64> =
        (0..braid.strand_count()).map(|outermost| braid.turns(outermost).iter().sum()).collect();
    assert_eq!(totals.iter().max(), Some(&4));
    assert!(totals.iter().all(|total| [4, 2, 0, -2].contains(total)), "{totals:?}");
}
