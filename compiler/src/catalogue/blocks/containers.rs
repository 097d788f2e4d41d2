//! Containers and arrays.

use super::*;
use crate::catalogue::Place;
use crate::value::Type;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::step("set", "Set", Drawing("set"))
            .help("Puts `value` in a container.")
            .beginner()
            .setting(container())
            .input(port("value", Any))
            .shape(typed_as_container),
        Kind::data("get", "Get", Drawing("get"))
            .help("What a container holds.")
            .beginner()
            .setting(container())
            .out(Any)
            .shape(typed_as_container),
        Kind::step("add_to", "Add to", Drawing("add_to"))
            .help("Adds `value` to what a container holds. A negative value takes away.")
            .beginner()
            .setting(container())
            .input(port("value", Number).or(1)),
        Kind::step("set_element", "Set element", Drawing("set_element"))
            .help("Puts `value` in one element of an array. The first has `index` 0. An index outside the array stops the program.")
            .setting(array())
            .input(port("index", Int))
            .input(port("value", Any))
            .shape(typed_as_container),
        Kind::data("get_element", "Get element", Drawing("get_element"))
            .help("One element of an array. The first has `index` 0. An index outside the array stops the program.")
            .setting(array())
            .input(port("index", Int))
            .out(Any)
            .shape(typed_as_container),
        Kind::step("fill", "Fill array", Drawing("fill"))
            .help("Puts `value` in every element of an array.")
            .setting(array())
            .input(port("value", Any))
            .shape(typed_as_container),
        Kind::data("length", "Length", Drawing("length"))
            .help("How many elements an array has.")
            .setting(array())
            .out(Int),
    ]
}

fn container() -> Setting {
    Setting::new("container", Control::Container)
}

fn array() -> Setting {
    Setting::new("array", Control::Array)
}

fn typed_as_container(place: Place, ports: &mut Ports) {
    let container = place.container("container").or(place.container("array"));
    if let Some(container) = container.filter(|c| !c.unread.contains_key("type")) {
        let ty: Type = container.ty.wire_type();
        retype(ports, "value", ty.into());
        retype(ports, "out", ty.into());
    }
}
