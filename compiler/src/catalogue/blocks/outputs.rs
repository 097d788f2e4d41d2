//! Motors and lamps.

use super::*;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::step("motor", "Motor", Drawing("motor"))
            .help("Turns the motors on `ports`, brakes them, or lets them float to a stop. A negative `power` turns the other way.")
            .beginner()
            .setting(output_ports().starting_at("A"))
            .setting(Setting::choice("direction", &["forward", "reverse", "brake", "float"]))
            .input(port("power", Int).unit("%").range(-100, 100).or(100)),
        Kind::step("stop_motors", "Stop", Drawing("stop"))
            .help("Stops the motors and lamps on `ports`: at once with `brake`, gently with `float`.")
            .beginner()
            .setting(output_ports().or("ABC"))
            .setting(Setting::choice("how", &["brake", "float"])),
        Kind::step("lamp", "Lamp", Drawing("lamp"))
            .help("Lights the lamps on `ports`. A `brightness` of 0 switches them off.")
            .beginner()
            .setting(output_ports().starting_at("B"))
            .input(port("brightness", Int).unit("%").range(0, 100).or(100)),
        Kind::step("flip", "Flip direction", Drawing("flip"))
            .help("Makes the running motors on `ports` turn the other way, at the same power.")
            .beginner()
            .setting(output_ports().starting_at("A")),
    ]
}

fn output_ports() -> Setting {
    Setting::new("ports", Control::OutputPorts)
}
