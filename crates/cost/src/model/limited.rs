use super::CostModel;

/// Another model, with a window and a longest copy.
///
/// A code whose words grow linearly has a step in cost every few bytes, and needs both limits to
/// keep a solver's graph from being quadratic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limited<Model> {
    model: Model,
    max_distance: u32,
    max_length: u32,
}

impl<Model: CostModel> Limited<Model> {
    /// Allows only the copies within both these limits and the model's own.
    pub fn new(model: Model, max_distance: u32, max_length: u32) -> Self {
        Self {
            max_distance: max_distance.min(model.max_distance()),
            max_length: max_length.min(model.max_length()),
            model,
        }
    }
}

impl<Model: CostModel> CostModel for Limited<Model> {
    fn literal(&self) -> u32 {
        self.model.literal()
    }

    fn copy(&self, distance: u32, length: u32) -> u32 {
        self.model.copy(distance, length)
    }

    fn max_distance(&self) -> u32 {
        self.max_distance
    }

    fn max_length(&self) -> u32 {
        self.max_length
    }
}
