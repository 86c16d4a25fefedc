//! The manual's links work in the API reference as they do in the repository.

use std::{fs, path::Path};

#[test]
fn every_link_between_pages_is_defined_for_rustdoc() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (module, mut links) = (include_str!("../../grammar-runtime/src/manual.rs"), 0);
    for entry in fs::read_dir(root.join("grammar-runtime/manual")).unwrap() {
        let name = entry.unwrap().file_name();
        let page = fs::read_to_string(root.join("docs").join(&name)).unwrap();
        assert!(!page.contains(".md)") && !page.contains("](../"), "{name:?} links to a file");
        for (label, target) in page.lines().filter_map(|line| line.strip_prefix('[')?.split_once("]: ")) {
            assert!(module.contains(&format!("[{label}]: ")), "manual.rs lacks `{label}`");
            assert!(root.join("docs").join(target.split('#').next().unwrap()).exists(), "{target}");
            links += 1;
        }
    }
    assert!(links > 10);
}
