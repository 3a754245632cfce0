//! What the user asks for when training: a pipeline's name and its options.

/// An option that is `None` or `false` leaves the choice to the pipeline.
#[derive(Debug, Clone, Default)]
pub struct Recipe {
    pub pipeline: String,
    pub as_published: bool,
    /// Samples at the model's rate.
    pub window: Option<usize>,
    pub classifier: Option<String>,
    /// The four channels of a quaternion, scalar part first.
    pub quaternion: Option<Vec<String>>,
    pub dt: Option<usize>,
    pub trees: Option<usize>,
    pub no_whitening: bool,
    /// Learn from the person alone, without weights pooled from other people.
    pub no_pool: bool,
}

impl Recipe {
    pub fn new(pipeline: &str) -> Self {
        Self { pipeline: pipeline.into(), ..Self::default() }
    }
}
