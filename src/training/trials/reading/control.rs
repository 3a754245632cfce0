//! Which of the cued classes a model learns, for each way of working it.

use crate::error::{Result, fail};
use crate::model::control::{Control, SWITCH};
use crate::model::pipeline::Role;
use crate::model::pipelines::face;
use crate::model::recipe::Recipe;
use crate::training::trials::labels::{Classes, Labels};
use crate::training::trials::trial::Trial;

/// The control that `recipes` call for, given the one that was asked for. The face pipeline has its own.
pub fn for_recipes(asked: Option<Control>, recipes: &[Recipe]) -> Result<Option<Control>> {
    let faces = recipes.iter().filter(|recipe| recipe.pipeline == face::NAME).count();
    match (faces, asked) {
        (0, Some(Control::Face)) => fail!(Config, "Only the face pipeline reads a facial gesture; choose that."),
        (0, _) => Ok(asked),
        _ if faces < recipes.len() => fail!(
            Config,
            "The face pipeline reads muscles and skin, not the brain, so it cannot be compared with the others; evaluate it alone."
        ),
        (_, Some(Control::Steer)) => {
            fail!(
                Config,
                "The face pipeline is a switch and cannot steer", advice: "choose another pipeline", flags: "leave out --control"
            )
        }
        _ => Ok(Some(Control::Face)),
    }
}

/// Settles the control, and drops from `labels` the classes that it does not learn. Among imagined tasks an
/// event called `switch` is the facial gesture, unless the user has `named` it as a class.
pub fn choose(asked: Option<Control>, labels: &mut Labels, named: bool) -> Result<Control> {
    let classes = labels.classes();
    let has_imagery = classes.0.iter().any(|class| class != SWITCH && Role::of(class) != Role::Rest);
    let has_switch = classes.0.iter().any(|class| class == SWITCH);
    let control = asked.unwrap_or(if has_imagery || named { Control::Steer } else { Control::Switch });
    if has_imagery && has_switch {
        match control {
            // Imagining must not press a face switch.
            Control::Face => labels.rename(|class| (class != SWITCH).then_some("rest")),
            _ if named => {}
            _ => labels.retain(|class| class != SWITCH),
        }
    }
    if control.is_switch() && labels.classes().rest().is_none() {
        let classes = classes.0.join(", ");
        fail!(
            Training,
            "A switch learns a task against rest, but the classes are {classes}", advice: "record rest trials too", flags: "name their event in --labels"
        );
    }
    if labels.classes().count() < 2 {
        let class = labels.classes().0.join("");
        fail!(Training, "Beside the facial gesture there is only the class {class}; record rest trials too.");
    }
    Ok(control)
}

/// A switch's classes: every task as one, and rest.
pub fn merged() -> Classes {
    Classes(vec![SWITCH.into(), "rest".into()])
}

/// Turns a trial of one of `classes` into a trial of [`merged`].
pub fn merge(trial: &mut Trial, classes: &Classes) {
    trial.class = usize::from(Some(trial.class) == classes.rest());
}
