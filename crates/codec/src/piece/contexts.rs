use std::collections::HashMap;
use std::collections::hash_map::Entry;

use foldhash::fast::RandomState;

/// A model for each context of a piece, and the context that the bytes so far end in.
pub(super) struct Contexts<Model> {
    /// Keeps the last k bytes.
    mask: u64,
    context: u64,
    /// In order of first use, so that nothing depends on the hash function.
    models: Vec<Model>,
    indexes: HashMap<u64, u32, RandomState>,
}

impl<Model> Contexts<Model> {
    /// No models yet, after the k `leading` bytes of a piece.
    pub(super) fn after(leading: &[u8]) -> Self {
        let mask = !u64::MAX.unbounded_shl(8 * leading.len() as u32);
        let mut contexts =
            Self { mask, context: 0, models: Vec::new(), indexes: HashMap::default() };
        leading.iter().for_each(|&byte| contexts.advance(byte));
        contexts
    }

    #[inline]
    pub(super) fn advance(&mut self, byte: u8) {
        self.context = (self.context << 8 | u64::from(byte)) & self.mask;
    }

    /// The current context's model, which `make` supplies on first use.
    #[inline]
    pub(super) fn try_model<E>(
        &mut self,
        make: impl FnOnce() -> Result<Model, E>,
    ) -> Result<&mut Model, E> {
        if self.mask == 0 && !self.models.is_empty() {
            return Ok(&mut self.models[0]);
        }
        let index = match self.indexes.entry(self.context) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                self.models.push(make()?);
                *entry.insert(self.models.len() as u32 - 1)
            }
        };
        Ok(&mut self.models[index as usize])
    }

    /// Like [`try_model`](Self::try_model), for a `make` that cannot fail.
    #[inline]
    pub(super) fn model(&mut self, make: impl FnOnce() -> Model) -> &mut Model {
        let Ok(model) = self.try_model(|| Ok::<_, std::convert::Infallible>(make()));
        model
    }

    /// The models in order of first use.
    pub(super) fn into_models(self) -> Vec<Model> {
        self.models
    }
}
