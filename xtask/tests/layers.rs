//! The rules of the workspace's layout.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// From the bottom up. A crate may use only those before it.
const LAYERS: &[&str] = &[
    "lcs-runtime",
    "packed-text",
    "sync-sets",
    "anchor-join",
    "lce-index",
    "wavelet",
    "pair-lcp",
    "lcs-engine",
    "klcs",
    "lcs-core",
    "lcs-io",
    "lcs-clean",
    "lcs-app",
    "lcs-cli",
    "lcs-py",
];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

#[test]
fn no_crate_depends_upwards() {
    let arguments = ["metadata", "--format-version=1", "--no-deps", "--offline"];
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(root()).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut checked = 0;
    for package in metadata["packages"].as_array().unwrap() {
        let Some(layer) = LAYERS.iter().position(|name| package["name"] == *name) else { continue };
        checked += 1;
        for dependency in
            package["dependencies"].as_array().unwrap().iter().filter(|d| d["path"].is_string())
        {
            let name = dependency["name"].as_str().unwrap();
            let is_for_tests = name == "testkit" && dependency["kind"] == "dev";
            assert!(
                is_for_tests || LAYERS[..layer].contains(&name),
                "{} depends on {name}",
                LAYERS[layer]
            );
        }
    }
    assert_eq!(
        checked,
        fs::read_dir(root().join("crates")).unwrap().count(),
        "every crate has a layer"
    );
}

#[test]
fn every_library_has_a_readme_and_an_example() {
    for name in LAYERS.iter().filter(|&&name| !["lcs-cli", "lcs-py"].contains(&name)) {
        let directory = root().join("crates").join(name);
        assert!(directory.join("README.md").exists(), "{name} has no README");
        assert!(
            fs::read_dir(directory.join("examples")).unwrap().count() > 0,
            "{name} has no example"
        );
    }
}

/// The compiler says nothing about a file that no `mod` names, so its tests would never run.
#[test]
fn every_source_file_is_a_module() {
    fn check(directory: &Path) {
        let roots = ["lib.rs", "main.rs", "mod.rs"];
        let parent =
            roots.map(|file| fs::read_to_string(directory.join(file)).unwrap_or_default()).concat();
        for path in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let is_root = roots.iter().any(|root| path.ends_with(root));
            let is_style = path.extension().is_some_and(|ending| ending == "css");
            assert!(
                is_root || is_style || parent.contains(&format!("mod {name};")),
                "{path:?} is no module"
            );
            if path.is_dir() {
                check(&path);
            }
        }
    }
    LAYERS.iter().for_each(|layer| check(&root().join("crates").join(layer).join("src")));
}
