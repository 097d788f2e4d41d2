//! Flow, containers, tasks, subroutines, and the blocks for experts.

use crate::rig::{Rig, run, run_both};

/// Runs blocks in which `note N` adds the digit N to a trail, and gives the trail.
pub(crate) fn trail(blocks: &str) -> i32 {
    let note = "set container=trail value=(add a=(multiply a=$trail b=10) b=";
    let lines = blocks.lines().map(|line| match line.split_once("note ") {
        Some((before, after)) => {
            let (digit, rest) = after.split_once(' ').unwrap_or((after, ""));
            format!("{before}{note}{digit}) {rest}\n")
        }
        None => format!("{line}\n"),
    });
    run_both(&format!("var trail int32\n{}", lines.collect::<String>())).get("trail")
}

block_tests!(
    fn begin() {
        let text = "var n int16\nbegin\n> set container=n value=1\nbegin program=4\n> set container=n value=4";
        assert_eq!(run(text).get::<i32>("n"), 1);
        assert_eq!(
            Rig::new(text).pressing_prgm_first(1).run().get::<i32>("n"),
            4
        );
    }

    fn end() {
        assert_eq!(
            trail("begin\n> repeat times=3 body->a\n> note 9\na: note 1\n> end"),
            1
        );
    }

    fn fork() {
        assert_eq!(
            trail(
                "begin\n> repeat times=3 body->fork\nfork condition=(equal a=@repeat.index b=1) yes->a no->b\na: note 1\nb: note 2"
            ),
            212
        );
    }

    fn switch() {
        let exits = "is_-1->a is_0->b is_2->c is_3->a is_5->b other->d";
        let text = format!(
            "begin\n> repeat times=9 body->switch
             switch cases=[5,-1,0,2,3,4,70000] value=(subtract a=@repeat.index b=2) {exits}
             a: note 1\nb: note 2\nc: note 3\nd: note 4"
        );
        // The case 4 is unwired, and so ends the round.
        assert_eq!(trail(&text), 41243124);
    }

    fn repeat() {
        assert_eq!(
            trail("begin\n> note 7\n> repeat times=4 body->a\n> note 9\na: note @repeat.index"),
            701239
        );
        assert_eq!(
            trail("begin\n> repeat times=-3 body->a\n> note 9\na: note 1"),
            9
        );
    }

    fn forever() {
        assert_eq!(
            trail(
                "begin\n> forever body->a\na: note @forever.index\n> fork condition=(equal a=$trail b=123) yes->end\nend"
            ),
            123
        );
    }

    fn r#while() {
        assert_eq!(
            trail("begin\n> while condition=(less a=$trail b=100) body->a\n> note 9\na: note 1"),
            1119
        );
    }

    fn every() {
        let run = run("var starts int32[5]
             begin
             > every milliseconds=50 body->set_element
             set_element array=starts index=@every.index value=(timer)
             > wait seconds=(select condition=(equal a=@every.index b=1) yes=0.07 no=0.013)
             > fork condition=(equal a=@every.index b=4) yes->break
             break");
        let starts: Vec<i32> = run.array("starts");
        let late = starts
            .iter()
            .zip([0, 50, 120, 150, 200])
            .map(|(start, due)| start - due);
        assert!(
            late.into_iter().all(|late| (0..=1).contains(&late)),
            "{starts:?}"
        );
    }

    fn r#break() {
        assert_eq!(
            trail(
                "begin\n> repeat times=2 body->forever\n> note 9\nforever body->a\n> note 2\na: note 1\n> break"
            ),
            12129
        );
    }

    fn jump() {
        assert_eq!(
            trail("begin\n> note 1\n> jump label=far\nland label=far\n> note 2"),
            12
        );
    }

    fn land() {
        assert_eq!(
            trail(
                "begin\n> land label=top\n> note 1\n> fork condition=(less a=$trail b=100) yes->jump\njump label=top"
            ),
            111
        );
    }

    fn set() {
        let run = run_both(
            "var short int16\nvar long int32\nvar x float\nvar flag bool
             begin
             > set container=short value=100000
             > set container=long value=2.5
             > set container=x value=16777217
             > set container=flag value=true",
        );
        assert_eq!((run.get("short"), run.get("long")), (100_000 - 131_072, 2));
        assert_eq!((run.get("x"), run.get("flag")), (16_777_216_f32, true));
    }

    fn get() {
        let text = "var short int16 = -300\nvar long int32\nbegin\n> set container=long value=(multiply a=$short b=$short)";
        assert_eq!(run_both(text).get::<i32>("long"), 90_000);
    }

    fn add_to() {
        let run = run_both(
            "var short int16 = 32767\nvar long int32 = 1\nvar x float = 0.5
             begin\n> add_to container=short\n> add_to container=long value=0.5\n> add_to container=x value=-2",
        );
        assert_eq!(
            (run.get("short"), run.get("long"), run.get("x")),
            (-32_768, 2, -1.5_f32)
        );
    }

    fn set_element() {
        let run = run_both(
            "var flags bool[3]\nvar shorts int16[3] = 9
             begin\n> set_element array=flags index=1 value=true\n> set_element array=shorts index=1.6 value=-4",
        );
        assert_eq!(run.array::<bool>("flags"), [false, true, false]);
        assert_eq!(run.array::<i32>("shorts"), [9, 9, -4]);
    }

    fn get_element() {
        assert_eq!(
            trail(
                "var a int16[4] = [3,1,4]\nbegin\n> repeat times=4 body->n\nn: note @pick\npick: get_element array=a index=@repeat.index"
            ),
            3140
        );
    }

    fn fill() {
        let run = run_both(
            "var few float[2]\nvar many int16[300]\nbegin\n> fill array=few value=3\n> fill array=many value=-7",
        );
        assert_eq!(
            (run.array::<f32>("few"), run.array::<i32>("many")),
            (vec![3.0; 2], vec![-7; 300])
        );
    }

    fn length() {
        assert_eq!(
            trail("var a bool[7]\nbegin\n> note @length\nlength array=a"),
            7
        );
    }

    fn split() {
        let text = "begin\n> split task->other\n> note 1\n> wait seconds=0.02\n> note 3\nother: wait seconds=0.01\n> note 2\n> wait seconds=0.02\n> note 4";
        assert_eq!(trail(text), 1234);
    }

    fn when() {
        let text = "var n int16\nbegin\n> when condition=(sensor port=1 type=touch) task->add_to\nadd_to container=n";
        let rig = Rig::new(text)
            .touch(1, 50..200)
            .touch(1, 300..350)
            .touch(1, 400..900);
        let run = rig.run_for(600);
        assert_eq!((run.get::<i32>("n"), run.finished_at), (3, None));
    }

    fn stop_task() {
        assert_eq!(
            trail(
                "begin\n> split name=ticker task->every\n> wait seconds=0.025\n> stop_task task=ticker\n> note 9\nevery milliseconds=10 body->a\na: note 1"
            ),
            1119
        );
    }

    fn wait_for_task() {
        assert_eq!(
            trail(
                "begin\n> split name=slow task->wait\n> wait_for_task task=slow\n> note 2\nwait seconds=0.05\n> note 1"
            ),
            12
        );
    }

    fn stop_program() {
        run("begin\n> split task->forever\n> wait seconds=0.1\n> stop_program\nforever")
            .assert_ends_at(100);
    }

    fn call() {
        assert_eq!(
            trail(
                "begin\n> call subroutine=halve n=7\n> note @call.half\n> note @call.rest
               sub halve n:int -> half:int rest:int
               enter\n> return half=(quotient a=@enter.n b=2) rest=(remainder a=@enter.n b=2)"
            ),
            31
        );
    }

    fn enter() {
        assert_eq!(
        trail("begin\n> call subroutine=show a=1 b=true c=2.6 d=4 e=5
               sub show a:int b:bool c:int d:float e:int
               enter\n> note @enter.a\n> fork condition=@enter.b yes->c\nc: note @enter.c\n> note @enter.d\n> note @enter.e"),
        1345
    );
    }

    fn r#return() {
        assert_eq!(
            trail(
                "begin\n> call subroutine=early\n> note 2\nsub early\nenter\n> repeat times=5 body->a\n> note 9\na: note 1\n> return"
            ),
            12
        );
    }

    fn peek() {
        // The image starts at 8000 hexadecimal.
        let run = run(
            "var b int32\nvar w int32\nbegin\n> set container=b value=(peek address=32769)\n> set container=w value=(peek size=word address=32770)",
        );
        let bytes = &run.firmware.image.bytes;
        assert_eq!(
            (run.get("b"), run.get("w")),
            (
                i32::from(bytes[1]),
                i32::from(bytes[2]) << 8 | i32::from(bytes[3])
            )
        );
    }

    fn poke() {
        let run =
            run("begin\n> poke size=word address=49152 value=74565\n> poke address=49154 value=-2");
        assert_eq!(run.memory(0xc000, 3), [0x23, 0x45, 0xfe]);
    }

    fn assembly() {
        let run = run_both(
            r#"var sum int32 = 70000
               var short int32
               var flag bool
               begin
               > assembly inputs=["int32","int16"] outputs=["int32","int16","bool"] a=$sum b=5 code=["add.w r3, r1", "mov.w #-2, r3", "mov.b #64, r5l", "sub.w r6, r6"]
               > set container=sum value=(add a=@assembly.out b=$sum)
               > set container=short value=@assembly.out2
               > set container=flag value=(and a=@assembly.out3 b=true)"#,
        );
        assert_eq!(
            (run.get("sum"), run.get("short"), run.get("flag")),
            (140_005, -2, true)
        );
    }
);
