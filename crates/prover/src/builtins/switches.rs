//! What the library builds `set_sw/2`, `get_values/2` and their kin from.

use crate::error::Fallible;
use crate::machine::Machine;
use crate::term::symbols::{NIL, TRUE};
use crate::term::{Cell, Number};

/// The switch that the first argument names, if it has been made.
fn named(m: &mut Machine) -> Fallible<Option<u32>> {
    let (name, _) = m.frozen(m.arguments[0])?;
    Ok(m.database.switches.find(name))
}

/// `'$switch'(Name, Values)`.
pub(super) fn values(m: &mut Machine) -> Fallible<bool> {
    match named(m)? {
        Some(switch) => m.answer(1, m.database.switches.list[switch as usize].values),
        None => Ok(false),
    }
}

pub(super) fn names(m: &mut Machine) -> Fallible<bool> {
    let names: Vec<Cell> = m
        .database
        .switches
        .list
        .iter()
        .map(|switch| switch.name)
        .collect();
    m.answer_list(0, &names)
}

fn expanded(m: &mut Machine, position: usize) -> Fallible<(Cell, Vec<Cell>)> {
    let (declared, _) = m.frozen(m.arguments[position])?;
    let items = m.database.expand_values(declared)?;
    m.heap.work += 8 * items.len() as u64;
    m.reserve(16 * items.len())?;
    Ok((m.database.store.list(&items, NIL), items))
}

pub(super) fn expand(m: &mut Machine) -> Fallible<bool> {
    let (list, _) = expanded(m, 0)?;
    m.answer(1, list)
}

/// `'$new_switch'(Name, Values)`.
pub(super) fn add(m: &mut Machine) -> Fallible<bool> {
    let (name, (values, items)) = (m.ground(0)?, expanded(m, 1)?);
    m.database.switches.add(name, values, &items);
    Ok(true)
}

fn distribute(m: &mut Machine, switch: u32, written: Cell) -> Fallible<bool> {
    let database = &mut m.database;
    let declared = &database.switches.list[switch as usize];
    let items = database.store.items(declared.values).unwrap_or_default();
    let probabilities = database.distribution(declared.name, written, items.len())?;
    database.switches.set(switch, &items, &probabilities);
    m.heap.work += 8 * items.len() as u64;
    Ok(true)
}

/// `'$set_switch'(Name, Distribution)` fails if the switch is fixed.
pub(super) fn set(m: &mut Machine) -> Fallible<bool> {
    let (written, _) = m.frozen(m.arguments[1])?;
    match named(m)? {
        Some(switch) if !m.database.switches.list[switch as usize].is_fixed => {
            distribute(m, switch, written)
        }
        _ => Ok(false),
    }
}

/// `'$settle_switch'(Name)` gives the switch the default distribution, if it has none.
pub(super) fn settle(m: &mut Machine) -> Fallible<bool> {
    match named(m)? {
        Some(switch) if !m.database.switches.list[switch as usize].is_set => {
            let default = m.database.store.atom("default");
            distribute(m, switch, default)?;
            m.database.switches.list[switch as usize].is_default = true;
            Ok(true)
        }
        found => Ok(found.is_some()),
    }
}

/// `'$fix_switch'(Name, true)`, or `false` to free it.
pub(super) fn fix(m: &mut Machine) -> Fallible<bool> {
    if let Some(switch) = named(m)? {
        m.database.switches.list[switch as usize].is_fixed = m.arguments[1] == Cell::atom(TRUE);
    }
    Ok(true)
}

/// `'$read_switch'(Name, Status, Values, Probabilities)`.
pub(super) fn read(m: &mut Machine) -> Fallible<bool> {
    let Some(switch) = named(m)? else {
        return Ok(false);
    };
    let (store, switches) = (&mut m.database.store, &m.database.switches);
    let switch = &switches.list[switch as usize];
    let status = store.atom(if switch.is_fixed { "fixed" } else { "unfixed" });
    let outcomes = switch
        .outcomes
        .clone()
        .map(|outcome| &switches.outcomes[outcome as usize]);
    let float = |probability: f64| Number::Float(probability.min(f64::MAX));
    let (values, probabilities): (Vec<_>, Vec<_>) = outcomes
        .map(|outcome| {
            (
                outcome.value,
                store.number(float(outcome.probability.to_f64())),
            )
        })
        .unzip();
    Ok(m.answer(1, status)? && m.answer_list(2, &values)? && m.answer_list(3, &probabilities)?)
}

pub(super) fn changed(m: &mut Machine) -> Fallible<bool> {
    m.database.is_changed = true;
    Ok(true)
}

fn flag_name(m: &mut Machine) -> Fallible<String> {
    let name = m
        .database
        .store
        .atom_name(m.arguments[0])
        .map(str::to_owned);
    name.ok_or_else(|| m.expected("the name of a flag", m.arguments[0]))
}

pub(super) fn set_flag(m: &mut Machine) -> Fallible<bool> {
    let (name, value) = (flag_name(m)?, m.ground(1)?);
    m.database.switches.flags.insert(name, value);
    changed(m)
}

/// `'$flag'(Name, Value)`, for a flag that has been set.
pub(super) fn flag(m: &mut Machine) -> Fallible<bool> {
    let name = flag_name(m)?;
    match m.database.switches.flags.get(&name) {
        Some(&value) => m.answer(1, value),
        None => Ok(false),
    }
}
