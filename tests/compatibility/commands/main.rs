//! Replays what the released command line did. The README describes the transcripts.

mod binary;
mod matching;
mod morse;
mod transcript;

macro_rules! transcripts {
    ($($test:ident: $file:literal,)*) => {$(
        #[test]
        fn $test() {
            transcript::replay(include_str!(concat!("../transcripts/", $file)));
        }
    )*};
}

transcripts! {
    applications: "applications.txt",
    documents: "documents.txt",
    gallery: "gallery.txt",
    inputs: "inputs.txt",
    own_names: "own-names.txt",
    questions: "questions.txt",
    second_given: "second/given.txt",
    second_inputs: "second/inputs.txt",
    second_language: "second/language.txt",
    second_many: "second/many.txt",
    statuses: "statuses.txt",
    syntax: "syntax.txt",
    weights: "weights.txt",
}
