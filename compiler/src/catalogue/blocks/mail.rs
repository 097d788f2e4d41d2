//! Infrared: mail, numbers and the remote control.

use super::*;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::step("send_mail", "Send mail", Drawing("send_mail"))
            .help("Sends a number from 0 to 255 to every RCX in sight, also to those with LEGO's firmware.")
            .beginner()
            .input(port("value", Int).range(0, 255).starting_at(1)),
        Kind::step("wait_for_mail", "Wait for mail", Drawing("wait_mail"))
            .help("Waits for mail, and gives its `value`. Mail that has come since the last wait counts too, unless \"Empty mailbox\" threw it away.")
            .beginner()
            .output(port("value", Int)),
        Kind::data("mail", "Mailbox", Drawing("mail"))
            .help("The last mail that came, or 0.")
            .beginner()
            .out(Int),
        Kind::step("clear_mail", "Empty mailbox", Drawing("clear_mail"))
            .help("Throws away the mail that has come, so that \"Mailbox\" is 0."),
        Kind::step("send_number", "Send number", Drawing("send_number"))
            .help("Sends any number to the other rcxlab bricks in sight.")
            .input(port("value", Float)),
        Kind::step("wait_for_number", "Wait for number", Drawing("wait_number"))
            .help("Waits for a number from another rcxlab brick, and gives its `value`. One that has come since the last wait counts too.")
            .output(port("value", Float)),
        Kind::data("received_number", "Received number", Drawing("received_number"))
            .help("The last number that another rcxlab brick sent, or 0.")
            .out(Float),
        Kind::data("remote", "Remote control", Drawing("remote"))
            .help("True while this button of the LEGO remote control is held down.")
            .setting(Setting::choice("button", &["a_forward"]))
            .out(Bool),
    ]
}
