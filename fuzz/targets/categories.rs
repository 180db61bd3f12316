//! Files of F-symbols and of cocycles, and the names of categories and of groups.

#![no_main]

use apps::Category;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for category in [Category::read(text), Category::named(text)] {
        match category {
            Ok(category) => assert!(category.rank() > 0),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
    if let Ok(group) = text.parse::<mso::Group>() {
        assert!(group.order() > 0);
    }
});
