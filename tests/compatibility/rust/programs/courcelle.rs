use apps::{Morse, Settings, TuraevViro};
use courcelle::{Element, Error, Formula, Marks, Number, Route, Subject, View, Weights};
use courcelle_input::{Kind, Options};
use mso::Value;
use mso_engine::Mode;
use mso_engine::semiring::PrimeField;

use super::{FIGURE_EIGHT, Outcome};

fn subject(text: &str) -> Result<Subject, Error> {
    Subject::new(Options::new().read_str(text).next().unwrap().content?)
}

#[test]
fn formulas_and_weights_on_a_graph() -> Outcome {
    let (path, formula) = (subject("a b\nb c\n")?, Formula::open("dominating-set")?);
    assert!(Formula::gallery().any(|entry| entry == ("dominating-set", formula.text())));
    assert!(
        formula.kind() == Some(Kind::Graph)
            && path.graph().is_some()
            && path.triangulation().is_err()
    );
    assert_eq!([Element::Node(2), Element::Arc(1)].map(|each| path.name(each)), ["c", "b-c"]);

    let solver = path.solver(&formula, Route::Direct, Some(&path.decomposition()?))?;
    for weights in [
        Weights::parse("D b 5\nD * 2\n", "prices.txt", &formula)?,
        Weights::from_fields([("D", Some("b"), "5"), ("D", None, "2")], &formula)?,
    ] {
        assert!(!weights.is_empty());
        assert_eq!(weights.evaluate(&path, &solver, Mode::Product)?, "49".parse::<Number>()?);
        let field = PrimeField::new(7).unwrap();
        assert_eq!(weights.evaluate_modulo(&path, &solver, Mode::Sum, field)?, 32 % 7);
        let best = weights.optimise(&path, &solver)?.unwrap();
        assert_eq!(
            path.named(&best.witness().values()[0]),
            Value::Set(vec!["a".into(), "c".into()])
        );
        assert!(path.to_svg(View::Graph, "", &Marks::witness(best.witness()))?.starts_with("<svg"));
    }
    assert!(path.to_svg(View::Graph, "", &Marks::solution(&solver)?)?.starts_with("<svg"));

    let number: Number = "1.5-2i".parse()?;
    assert_eq!([number.to_string(), number.value().re.to_string()], ["1.5-2i", "3/2"]);
    Ok(())
}

#[test]
fn the_chain_and_pictures_of_a_triangulation() -> Outcome {
    let knot = subject(FIGURE_EIGHT)?;
    assert_eq!(knot.name(Element::Face(apps::Face::new(1, 0))), "0(01)");
    assert_eq!((knot.width().bound(), knot.width().is_exact()), (1, true));

    let formula = Formula::parse("free E: set edge; |E| = 1", "one.mso")?;
    let base = knot.read_decomposition("s td 1 2 2\nb 1 1 2\n", "dual.td")?;
    for (view, route) in [(View::Hasse, Route::Hasse), (View::Simple, Route::Simple)] {
        let translated = formula.translate(route, 3, None)?;
        assert_eq!(translated, courcelle::translate(formula.problem(), 3, route)?);
        let lower = subject(&knot.to_pace(view)?)?;
        let given =
            lower.read_decomposition(&knot.decomposition_to_pace(view, &base)?, "lower.td")?;
        let translated = Formula::parse(&translated.to_string(), "lower.mso")?;
        assert_eq!(
            lower.solver(&translated, Route::Direct, Some(&given))?.count()?.to_string(),
            "2"
        );
        assert!(knot.to_dot(view, "Heading")?.contains(" -- "));
    }

    let (triangulation, _) = knot.triangulation()?;
    let outcome = Morse::new(triangulation, &Settings::default())?.optimise()?;
    let value = TuraevViro::new(triangulation, 5, 2, &Settings::default())?.value()?;
    for svg in [
        knot.to_svg(View::Hasse, "Heading", &Marks::morse(outcome.matching()))?,
        knot.to_svg(View::Graph, "Heading", &Marks::default())?,
        knot.decomposition_to_svg("Heading", &base)?,
        courcelle::plot_turaev_viro(&[("Heading".into(), vec![(5, value)])], true, Some(2.03))?,
    ] {
        assert!(svg.starts_with("<svg") && svg.contains("Heading"));
    }
    Ok(())
}

#[test]
fn errors_say_whether_a_limit_is_the_cause() {
    assert!(Error::limit("too much").is_resource_limit() && !Error::input(7).is_resource_limit());
    assert!(Error::from(mso_engine::Error::Cancelled).is_resource_limit());
    assert!(!Formula::parse("x in X", "bad.mso").unwrap_err().is_resource_limit());
}
