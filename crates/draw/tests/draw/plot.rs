use courcelle_draw::{DrawError, Plot};

use crate::picture::Picture;

fn scatter(points: &[(f64, f64)]) -> Plot {
    Plot::new("", "", "").scatter("", points.to_vec())
}

#[test]
fn points_line_up_with_their_ticks() {
    let plot = scatter(&[(0.0, 0.001), (0.3, 10.0), (0.7, 1000.0)]).log_y();
    let picture = Picture::read(&plot.to_svg().unwrap());
    for (&(centre, _), (x, y)) in
        picture.boxes.iter().zip([("0", "0.001"), ("0.3", "10"), ("0.7", "1000")])
    {
        assert!((centre.0 - picture.place(x).0).abs() < 0.2);
        assert!((centre.1 - picture.place(y).1).abs() < 5.0);
    }
}

#[test]
fn any_range_gets_a_few_ticks() {
    let values = [
        -1e300,
        -3.0,
        0.0,
        5e-324,
        1e-300,
        1e-9,
        0.3,
        1.0,
        1.0 + 1e-15,
        1.000001,
        7.0,
        1e15,
        1e300,
    ];
    for a in values {
        for b in values {
            let linear = scatter(&[(a, a), (b, b)]);
            let log = (a.min(b) >= 1e-300).then(|| linear.clone().log_x().log_y());
            for plot in log.into_iter().chain([linear]) {
                let picture = Picture::read(&plot.to_svg().unwrap());
                assert!((3..30).contains(&picture.texts.len()), "{plot:?}");
                assert!(picture.boxes.iter().all(|(centre, _)| (0.0..700.0).contains(&centre.0)));
            }
        }
    }
    assert!(Picture::read(&Plot::new("", "", "").line("", []).to_svg().unwrap()).boxes.is_empty());
}

#[test]
fn bad_plots_are_refused() {
    for plot in [
        scatter(&[(f64::NAN, 1.0)]),
        scatter(&[(1.0, 0.0)]).log_y(),
        scatter(&[]).reference("", f64::INFINITY),
    ] {
        assert!(matches!(plot.to_svg(), Err(DrawError::Unplottable { .. })));
    }
    let large = scatter(&vec![(0.0, 0.0); Plot::MAX_POINTS + 1]);
    assert!(matches!(large.to_svg(), Err(DrawError::TooLarge { .. })));
}
