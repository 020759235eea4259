//! Several grids in one file: several plates, or layers that say several things about one.

use itertools::Itertools;

use super::Entry;
use crate::error::Result;
use crate::input::choice;
use crate::input::table::{InputTable, labels};

/// What a layer is called.
const PROPERTIES: &str = "volume vol concentration conc dilution dose amount mass weight od absorbance \
                          fluorescence luminescence ct cq value result count purity yield date time treatment \
                          condition group type sex age genotype index primer target assay comment note \
                          name id barcode sample donor patient subject specimen";

/// One grid of a file of plate maps.
pub struct Layer<'r> {
    /// The line of its top edge.
    pub line: usize,
    /// The text in its corner, and the title above it.
    pub names: [&'r str; 2],
    /// Its wells, on a plate that has no name yet.
    pub entries: Vec<Entry>,
}

/// What the cells of a grid mostly are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Content {
    Measurements,
    Numbers,
    Codes,
    Words,
}

impl Layer<'_> {
    fn filled(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| !labels::is_missing(&entry.name))
    }

    fn content(&self) -> Option<Content> {
        let content = |entry: &Entry| {
            // A unit may follow a number.
            let start = entry.name.split([' ', '%']).next().unwrap_or_default();
            match start.replace(',', ".").parse::<f64>() {
                Ok(_) if start.bytes().all(|byte| byte.is_ascii_digit()) && start == entry.name => {
                    Content::Numbers
                }
                Ok(number) if number.is_finite() => Content::Measurements,
                _ if entry.name.contains(char::is_numeric) => Content::Codes,
                _ => Content::Words,
            }
        };
        let counts = self.filled().map(content).counts();
        counts.into_iter().max_by_key(|&(content, count)| (count, content)).map(|(content, _)| content)
    }

    fn label(&self) -> String {
        self.names.iter().rev().filter(|name| !name.is_empty()).join(" ")
    }
}

/// The wells of the grids that hold samples, each with the name of its plate. `wanted` has names, numbers or `all`.
pub fn entries(table: &mut InputTable, mut layers: Vec<Layer>, wanted: &[String]) -> Result<Vec<Entry>> {
    let labels = layers.iter().map(Layer::label).collect_vec();
    if wanted.is_empty() && may_be_layers(&layers) {
        let cause = format!(
            "the grids may be different plates, or say different things about one; {}. \
             The flag may be repeated, and --grid all takes each for a plate",
            choice::doubt(&labels, &(0..layers.len()).collect_vec(), "grid")
        );
        return Err(table.text.error(layers[1].line, cause));
    } else if !wanted.is_empty() && !wanted.iter().any(|wanted| wanted.eq_ignore_ascii_case("all")) {
        let mut is_picked = vec![false; layers.len()];
        for wanted in wanted {
            let part = |kind: usize| layers.iter().map(|layer| layer.names[kind].to_owned()).collect_vec();
            let mut matches =
                [labels.clone(), part(0), part(1)].into_iter().map(|names| choice::matching(&names, wanted));
            let picked = matches.find(|picked| !picked.is_empty());
            let picked = picked.ok_or_else(|| table.text.refusal(choice::absent(&labels, wanted, "grid")))?;
            picked.into_iter().for_each(|at| is_picked[at] = true);
        }
        let mut is_picked = is_picked.into_iter();
        let unread =
            layers.extract_if(.., |_| is_picked.next() == Some(false)).map(|layer| layer.line).collect_vec();
        table.note_lines(&unread, "the grid that starts here is left out by --grid");
    }
    let tells_apart = |&kind: &usize| {
        layers.iter().all(|layer| !layer.names[kind].is_empty())
            && layers.iter().map(|layer| layer.names[kind]).all_unique()
    };
    let naming = [0, 1].into_iter().find(tells_apart);
    let mut all = Vec::new();
    for (number, Layer { names, entries, .. }) in (1..).zip(layers) {
        let name = naming.map_or_else(|| format!("Plate {number}"), |kind| names[kind].to_owned());
        let on_plate =
            |entry: Entry| Entry { place: entry.place.map(|(_, well)| (name.clone(), well)), ..entry };
        all.extend(entries.into_iter().map(on_plate));
    }
    Ok(all)
}

/// Whether anything speaks against taking each grid for a plate of samples.
fn may_be_layers(layers: &[Layer]) -> bool {
    let layers = layers.iter().filter(|layer| layer.filled().next().is_some()).collect_vec();
    let contents = layers.iter().filter_map(|layer| layer.content()).collect_vec();
    let labels = layers.iter().map(|layer| layer.label()).collect_vec();
    // `Plate 1` and `Plate 2` differ only in what counts them, and so do `Rack A` and `Rack B`.
    let words = |label: &String| labels::words(label).into_iter().filter(|word| word.len() > 1).collect_vec();
    let is_series = labels.iter().map(words).all_equal() && labels.iter().all_unique();
    let are_plates = labels.iter().all(|label| labels::mentions_container(label));
    let properties = |label: &String| {
        words(label).into_iter().filter(|word| labels::mentions(word, PROPERTIES)).collect_vec()
    };
    let is_numeric = |content: &Content| matches!(content, Content::Measurements | Content::Numbers);
    let wells =
        |layer: &&Layer| layer.filled().filter_map(|entry| Some(entry.place.as_ref()?.1)).collect_vec();
    let stem = |layer: &&Layer| {
        layer.filled().next().and_then(|entry| labels::words(&entry.name).into_iter().next())
    };
    let rules = [
        (layers.len() < 2, false),
        (contents.contains(&Content::Measurements), true),
        (is_series && are_plates, false),
        (!contents.iter().map(is_numeric).all_equal(), true),
        (is_series, false),
        (!labels.iter().map(properties).all_equal(), true),
        (are_plates && labels.iter().all_unique(), false),
        // Layers fill the same wells, and the samples of two plates are named alike.
        (!layers.iter().map(wells).all_equal(), false),
        (!contents.iter().all_equal(), true),
        (labels.iter().all(String::is_empty) || layers.iter().map(stem).all_equal(), false),
    ];
    rules.into_iter().find_map(|(applies, conclusion)| applies.then_some(conclusion)).unwrap_or(true)
}
