//! Which of the cued classes a model learns, for each way of working it.

use super::labels::{Classes, Labels, Trial};
use crate::error::{Result, fail};
use crate::model::control::{Control, SWITCH};
use crate::model::pipeline::Role;

/// Settles the control, and drops from `labels` the classes that it does not learn. Among imagined tasks an
/// event called `switch` is the facial gesture, unless the user has `named` it as a class.
pub fn choose(asked: Option<Control>, labels: &mut Labels, named: bool) -> Result<Control> {
    let classes = labels.classes();
    let has_imagery = classes.0.iter().any(|class| class != SWITCH && Role::of(class) != Role::Rest);
    let has_switch = classes.0.iter().any(|class| class == SWITCH);
    let control = asked.unwrap_or(if has_imagery || named { Control::Steer } else { Control::Switch });
    if has_imagery && has_switch {
        match control {
            Control::Face => labels.retain(|class| class == SWITCH || Role::of(class) == Role::Rest),
            _ if named => {}
            _ => labels.retain(|class| class != SWITCH),
        }
    }
    if control.is_switch() && classes.rest().is_none() {
        fail!(
            Training,
            "A switch learns a task against rest, but the classes are {}; record rest trials too, or name their event in --labels.",
            classes.0.join(", ")
        );
    }
    if labels.classes().count() < 2 {
        fail!(
            Training,
            "Beside the facial gesture there is only the class {}; record rest trials too.",
            labels.classes().0.join("")
        );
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
