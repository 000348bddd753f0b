//! Trees and best parses against those of NLTK 3.10.4: its `ChartParser` for all the trees,
//! `ViterbiParser` for the best, and `InsideChartParser` for the sum of their probabilities.

use crate::{data, printed};
use spinney::{Forest, Grammar};

/// The grammar, the sentence, its number of trees and their [`digest`].
const TREES: [(&str, &str, usize, u64); 18] = [
    ("basque1.cfg", "Kepa k egunkari a dakar", 1, 0x9247a5b00800e0a6),
    ("basque1.cfg", "Pintxo k darama", 1, 0x8cb2f4f3e7286c60),
    (
        "basque1.pcfg",
        "bozgorailuarekin euskal_presoekin mendira joatea debekatzen zioten",
        6,
        0x870b8803dceca972,
    ),
    (
        "basque1.pcfg",
        "lagunekin derrigorrean ejertzitoan epaitegian sartzera mendira joateko esan zuen",
        20,
        0x78250ef581293bc1,
    ),
    (
        "basque2.cfg",
        "epaile berriek lagunekin mendira joatea debekatzen zioten",
        4,
        0x91ce1ab6a4b1c791,
    ),
    ("basque2.pcfg", "gizon eta emakume zaharrak", 2, 0xf9253579ce9db4b8),
    ("basque2.pcfg", "gizon eta emakume edo ume gazteak", 6, 0xd3c46f828602f8b7),
    ("basque3.cfg", "gizon eta emakume edo ume zaharrak", 6, 0x428bb86fbc8a1ee5),
    ("spanish1.cfg", "el vecino rompió la ventana", 1, 0xae17c4e1653aa3fa),
    ("spanish1.cfg", "los ladrones robaron", 1, 0x8db4738345966124),
    ("spanish1.pcfg", "flores bebió agua", 1, 0x2e58b4b92a94b3f3),
    ("spanish1.pcfg", "agua regaló flores agua", 1, 0x6b36d4186631920e),
    ("spanish2.cfg", "el hombre vio la casa con un telescopio", 2, 0x206b1fe9bb3d97f1),
    (
        "spanish2.cfg",
        "una amiga encontró la noticia sobre el tren en la mesa de la casa",
        14,
        0xce4c266ff48b80ad,
    ),
    ("spanish2.pcfg", "hombres y mujeres mayores", 2, 0x673ad919168d7750),
    ("spanish2.pcfg", "hombres y mujeres o niños jovenes", 6, 0xa749d671b0a50979),
    ("spanish3.cfg", "hombres y mujeres o niños mayores", 6, 0x7b0ef3793754c539),
    ("toy.cfg", "the dog chased a cat on the cat in a dog", 5, 0x4b63f1d114925bf1),
];

/// The grammar, the sentence, its best tree, and the probabilities of that tree and of the sentence.
const BEST: [(&str, &str, &str, f64, f64); 8] = [
    (
        "basque1.pcfg",
        "bozgorailuarekin euskal_presoekin mendira joatea debekatzen zioten",
        r#"(as (adlg "bozgorailuarekin") (mendekoa (adlg "euskal_presoekin") (mendekoa (adlg "mendira") (mendekoa "joatea"))) (as (adi "debekatzen") (adl "zioten")))"#,
        8.731534062303e-06,
        2.418036634142e-05,
    ),
    (
        "basque1.pcfg",
        "lagunekin derrigorrean ejertzitoan epaitegian sartzera mendira joateko esan zuen",
        r#"(as (adlg "lagunekin") (mendekoa (adlg "derrigorrean") (mendekoa (adlg "ejertzitoan") (mendekoa (adlg "epaitegian") (mendekoa "sartzera")))) (as (adlg "mendira") (mendekoa "joateko") (as (adi "esan") (adl "zuen"))))"#,
        5.46203066113e-11,
        2.627696974928e-10,
    ),
    (
        "basque2.pcfg",
        "gizon eta emakume zaharrak",
        r#"(IS (IZE_ARR (IZE_ARR "gizon") (LOT "eta") (IZE_ARR "emakume")) (ADJ "zaharrak"))"#,
        8.64e-04,
        1.08e-03,
    ),
    (
        "basque2.pcfg",
        "gizon eta emakume edo ume gazteak",
        r#"(IS (IZE_ARR (IZE_ARR "gizon") (LOT "eta") (IZE_ARR (IZE_ARR "emakume") (LOT "edo") (IZE_ARR "ume"))) (ADJ "gazteak"))"#,
        1.5552e-05,
        4.0824e-05,
    ),
    (
        "spanish1.pcfg",
        "flores bebió agua",
        r#"(S (SN "flores") (SV (VTrans "bebió") (SN "agua")))"#,
        9.6e-02,
        9.6e-02,
    ),
    (
        "spanish1.pcfg",
        "agua regaló flores agua",
        r#"(S (SN "agua") (SV (VSupl "regaló") (SN "flores") (SN "agua")))"#,
        2.88e-02,
        2.88e-02,
    ),
    (
        "spanish2.pcfg",
        "hombres y mujeres mayores",
        r#"(SN (N (N "hombres") (Conj "y") (N "mujeres")) (Adj "mayores"))"#,
        4.32e-04,
        5.4e-04,
    ),
    (
        "spanish2.pcfg",
        "hombres y mujeres o niños jovenes",
        r#"(SN (N (N "hombres") (Conj "y") (N (N "mujeres") (Conj "o") (N "niños"))) (Adj "jovenes"))"#,
        3.6288e-05,
        9.5256e-05,
    ),
];

/// FNV-1a of the printed trees, sorted and one a line.
fn digest(forest: &Forest) -> u64 {
    let mut trees = printed(forest.trees());
    trees.sort();
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    trees.join("\n").bytes().fold(0xcbf2_9ce4_8422_2325, mix)
}

#[track_caller]
fn check_best(forest: &Forest, tree: &str, probability: f64, inside: f64) {
    let is_close = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-9;
    let mut best = forest.best(5).unwrap();
    assert!(is_close(best[0].log_weight().exp(), probability), "{}", best[0]);
    // NLTK breaks ties in its own way.
    best.retain(|tree| is_close(tree.log_weight().exp(), probability));
    assert!(printed(best).iter().any(|best| best == tree), "{tree}");
    let sum = forest.fold(1.0, |factor| factor.weight(), |a, b| a + b, |a, b| a * b).unwrap();
    assert!(is_close(sum, inside), "{sum} for {}", forest.text());
}

fn sample_forest(file: &str, sentence: &str) -> Forest {
    Grammar::load(data("nltk-samples").join(file)).unwrap().parser().forest(sentence).unwrap()
}

#[test]
fn a_pcfg_agrees_with_nltk() {
    let grammar = Grammar::from_cfg(
        "S -> NP VP [1.0]
         VP -> V NP [0.6] | VP PP [0.4]
         NP -> NP PP [0.25] | 'otters' [0.3] | 'clams' [0.2] | 'stones' [0.15] | 'rivers' [0.1]
         PP -> P NP [1.0]
         V -> 'crack' [1.0]
         P -> 'with' [0.7] | 'near' [0.3]",
    );
    let parser = grammar.unwrap().parser();
    let forest = parser.forest("otters crack clams with stones near rivers").unwrap();
    assert_eq!(digest(&forest), 0x0768393a08a3c987);
    let best = concat!(
        r#"(S (NP "otters") (VP (VP (VP (V "crack") (NP "clams")) "#,
        r#"(PP (P "with") (NP "stones"))) (PP (P "near") (NP "rivers"))))"#
    );
    check_best(&forest, best, 1.8144e-5, 5.4999e-5);
}

#[test]
#[ignore = "needs the corpora in SPINNEY_DATA"]
fn the_samples_have_nltks_trees() {
    for (file, sentence, count, expected) in TREES {
        let forest = sample_forest(file, sentence);
        assert_eq!((forest.trees().count(), digest(&forest)), (count, expected), "{sentence}");
    }
}

#[test]
#[ignore = "needs the corpora in SPINNEY_DATA"]
fn the_samples_have_nltks_best_trees() {
    for (file, sentence, tree, probability, inside) in BEST {
        check_best(&sample_forest(file, sentence), tree, probability, inside);
    }
}
