//! The Pareto front of all parses, from every edge of the unpruned graph.

use lzkit_bicriteria::wcsp::Cost;
use lzkit_cost::model::CostModel;
use lzkit_phrase::Parse;

pub(crate) struct Models {
    pub(crate) name: String,
    pub(crate) space: Box<dyn CostModel>,
    pub(crate) time: Box<dyn CostModel>,
}

impl Models {
    fn literal(&self) -> Cost {
        Cost { space: self.space.literal().into(), time: self.time.literal().into() }
    }

    fn copy(&self, distance: u32, length: u32) -> Option<Cost> {
        let models = [&self.space, &self.time];
        models.iter().all(|it| distance <= it.max_distance() && length <= it.max_length()).then(
            || {
                let [space, time] = models.map(|model| model.copy(distance, length).into());
                Cost { space, time }
            },
        )
    }

    pub(crate) fn price(&self, parse: &Parse) -> Cost {
        let price = |(position, phrase): (u64, lzkit_phrase::Phrase)| match phrase.length {
            0 => self.literal(),
            length => self.copy((position - phrase.source) as u32, length as u32).unwrap(),
        };
        parse.positioned().map(price).sum()
    }

    /// The front, by rising space and falling time, and the largest costs of any edge.
    pub(crate) fn front(&self, text: &[u8]) -> (Vec<Cost>, Cost) {
        let (mut fronts, mut heaviest) = (vec![vec![Cost::default()]], self.literal());
        for end in 1..=text.len() {
            let mut all: Vec<Cost> =
                fronts[end - 1].iter().map(|&it| it + self.literal()).collect();
            for distance in 1..end {
                let matches = |&start: &usize| text[start] == text[start - distance];
                for start in (distance..end).rev().take_while(matches) {
                    if let Some(edge) = self.copy(distance as u32, (end - start) as u32) {
                        all.extend(fronts[start].iter().map(|&before| before + edge));
                        heaviest.space = heaviest.space.max(edge.space);
                        heaviest.time = heaviest.time.max(edge.time);
                    }
                }
            }
            all.sort_unstable_by_key(|cost| (cost.space, cost.time));
            all.dedup_by(|later, kept| later.time >= kept.time);
            fronts.push(all);
        }
        (fronts.pop().unwrap(), heaviest)
    }
}
