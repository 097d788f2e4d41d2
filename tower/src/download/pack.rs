//! Compresses an image against itself and against what the brick holds.
//!
//! The format is described beside its decoder, in the runtime's `unpack.s`. Copies from the old
//! image work wherever its code has moved, and reusing the last distance makes it cheap to step
//! over an address that has changed.

/// Earlier places with the same two bytes that are tried for each position.
const CANDIDATES: usize = 24;
/// A copy this long is taken without weighing others.
const LONG_COPY: usize = 48;
const NO_PLACE: u32 = u32::MAX;

/// What can be copied from. Positions count from the start of the image.
pub(super) struct Memory<'a> {
    pub(super) new: &'a [u8],
    /// What the brick holds, where that is known.
    pub(super) old: &'a [Option<u8>],
    /// How far the old image moves up before the new one is written over it. It is even.
    pub(super) shift: usize,
}

impl Memory<'_> {
    /// How many bytes a copy from `distance` back gets right at `position`.
    fn copy_length(&self, position: usize, distance: u16) -> usize {
        let source = usize::from((position as u16).wrapping_sub(distance));
        let wanted = self.new[position..].iter();
        if source < position {
            return wanted
                .zip(&self.new[source..])
                .take_while(|(a, b)| a == b)
                .count();
        }
        let old = source
            .checked_sub(self.shift)
            .and_then(|at| self.old.get(at..));
        let pairs = wanted.zip(old.unwrap_or_default());
        pairs.take_while(|&(&new, &old)| old == Some(new)).count()
    }
}

/// A compressed image.
pub(super) struct Packed {
    pub(super) stream: Vec<u8>,
    /// The stream must begin at least this far into the image's memory, or the output would
    /// overwrite what is still to be read.
    pub(super) lead: usize,
}

pub(super) fn pack(memory: &Memory) -> Packed {
    let mut writer = Writer::default();
    let (mut position, mut lead) = (0, 0);
    for token in parse(memory) {
        lead = lead.max(usize::saturating_sub(position, writer.stream.len()));
        match token {
            Token::Literals(count) => {
                writer.bit(false);
                writer.number(count);
                writer.stream.extend(&memory.new[position..][..count]);
            }
            Token::Repeat(count) => {
                writer.bit(false);
                writer.number(count);
            }
            Token::Copy(count, distance) => {
                let [high, low] = (distance / 2).to_be_bytes();
                writer.bit(true);
                writer.number(usize::from(high) + 1);
                writer.stream.push(low);
                writer.number(count - 1);
            }
        }
        position += token.length();
    }
    Packed {
        stream: writer.stream,
        lead,
    }
}

#[derive(Clone, Copy)]
enum Token {
    Literals(usize),
    /// A copy from the last distance. It can only follow literals.
    Repeat(usize),
    Copy(usize, u16),
}

impl Token {
    fn length(self) -> usize {
        let (Self::Literals(count) | Self::Repeat(count) | Self::Copy(count, _)) = self;
        count
    }

    fn bits(self) -> usize {
        let number = |value: usize| 2 * value.ilog2() as usize + 1;
        1 + match self {
            Self::Literals(count) => number(count) + 8 * count,
            Self::Repeat(count) => number(count),
            Self::Copy(count, distance) => {
                number(usize::from(distance >> 9) + 1) + 8 + number(count - 1)
            }
        }
    }
}

/// The cheapest way found to a position.
#[derive(Clone, Copy)]
struct Arrival {
    bits: usize,
    last: Token,
    distance: Option<u16>,
}

impl Arrival {
    fn then(self, token: Token) -> Self {
        Self {
            bits: self.bits + token.bits(),
            last: token,
            distance: match token {
                Token::Copy(_, distance) => Some(distance),
                _ => self.distance,
            },
        }
    }

    fn with_another_literal(self) -> Self {
        match self.last {
            Token::Literals(count) => Self {
                bits: self.bits - self.last.bits(),
                ..self
            }
            .then(Token::Literals(count + 1)),
            _ => self.then(Token::Literals(1)),
        }
    }
}

/// Each position keeps its cheapest arrival by literals and its cheapest by a copy.
struct Arrivals(Vec<[Option<Arrival>; 2]>);

impl Arrivals {
    fn offer(&mut self, position: usize, arrival: Arrival) {
        let by_copy = !matches!(arrival.last, Token::Literals(_));
        let best = &mut self.0[position][usize::from(by_copy)];
        if best.is_none_or(|best| arrival.bits < best.bits) {
            *best = Some(arrival);
        }
    }

    fn cheapest(&self, position: usize) -> Option<Arrival> {
        let arrivals = self.0[position].into_iter().flatten();
        arrivals.min_by_key(|arrival| arrival.bits)
    }

    fn tokens(&self) -> Vec<Token> {
        let mut tokens = Vec::new();
        let mut position = self.0.len() - 1;
        let mut arrival = self.cheapest(position);
        while let Some(Arrival { last, .. }) = arrival.filter(|_| position > 0) {
            tokens.push(last);
            position -= last.length();
            arrival = match last {
                Token::Literals(_) => self.0[position][1],
                Token::Repeat(_) => self.0[position][0],
                Token::Copy(..) => self.cheapest(position),
            };
        }
        tokens.reverse();
        tokens
    }
}

fn parse(memory: &Memory) -> Vec<Token> {
    let length = memory.new.len();
    let mut arrivals = Arrivals(vec![[None; 2]; length + 1]);
    // The stream begins as after a copy.
    let start = Arrival {
        bits: 0,
        last: Token::Repeat(0),
        distance: None,
    };
    arrivals.offer(0, start);
    let old_places = Places::of_old(memory);
    let mut new_places = Places::new(length);
    let mut skip_until = 0;
    for position in 0..length {
        let pair = memory.new[position..].first_chunk().copied();
        if let Some(best) = arrivals
            .cheapest(position)
            .filter(|_| position >= skip_until)
        {
            // The same place in the old image is the likeliest source of all.
            let sources = pair.into_iter().flat_map(|pair| {
                let old = old_places
                    .with(pair, position)
                    .map(|place| place + memory.shift);
                let old = old
                    .chain([position + memory.shift])
                    .filter(|&at| at >= position);
                new_places.with(pair, position).chain(old)
            });
            let longest = step(memory, &mut arrivals, position, best, sources);
            if longest >= LONG_COPY {
                skip_until = position + longest;
            }
        }
        if let Some(pair) = pair {
            new_places.add(pair, position);
        }
    }
    arrivals.tokens()
}

/// Offers every token that can begin at `position`. Returns the length of the longest.
fn step(
    memory: &Memory,
    arrivals: &mut Arrivals,
    position: usize,
    best: Arrival,
    sources: impl Iterator<Item = usize>,
) -> usize {
    let [by_literals, by_copy] = arrivals.0[position];
    for arrival in [by_literals, by_copy].into_iter().flatten() {
        arrivals.offer(position + 1, arrival.with_another_literal());
    }
    let mut repeat = 0;
    if let Some(
        arrival @ Arrival {
            distance: Some(distance),
            ..
        },
    ) = by_literals
    {
        repeat = memory.copy_length(position, distance);
        for count in 1..=repeat {
            arrivals.offer(position + count, arrival.then(Token::Repeat(count)));
        }
    }
    // Nearer sources come first and cost less, so a later one matters only if it is longer.
    let mut longest = 1;
    for source in sources {
        let distance = (position as u16).wrapping_sub(source as u16);
        let reach = memory.copy_length(position, distance);
        for count in longest + 1..=reach {
            arrivals.offer(position + count, best.then(Token::Copy(count, distance)));
        }
        longest = longest.max(reach);
    }
    longest.max(repeat)
}

/// For each pair of bytes, the places where it occurs, latest first.
struct Places {
    latest: Vec<u32>,
    earlier: Vec<u32>,
}

impl Places {
    fn new(length: usize) -> Self {
        Self {
            latest: vec![NO_PLACE; 2 << 16],
            earlier: vec![NO_PLACE; length],
        }
    }

    fn of_old(memory: &Memory) -> Self {
        let mut places = Self::new(memory.old.len());
        for (place, pair) in memory.old.windows(2).enumerate() {
            if let [Some(first), Some(second)] = *pair {
                places.add([first, second], place);
            }
        }
        places
    }

    fn add(&mut self, pair: [u8; 2], place: usize) {
        let latest = &mut self.latest[Self::key(pair, place)];
        self.earlier[place] = std::mem::replace(latest, place as u32);
    }

    fn key(pair: [u8; 2], place: usize) -> usize {
        usize::from(u16::from_be_bytes(pair)) * 2 + place % 2
    }

    /// The places of `pair` at an even distance from `position`.
    fn with(&self, pair: [u8; 2], position: usize) -> impl Iterator<Item = usize> {
        let known = |place: u32| (place != NO_PLACE).then_some(place as usize);
        let latest = known(self.latest[Self::key(pair, position)]);
        std::iter::successors(latest, move |&place| known(self.earlier[place])).take(CANDIDATES)
    }
}

/// Puts each byte of bits where the decoder will first need it.
#[derive(Default)]
struct Writer {
    stream: Vec<u8>,
    bits_at: usize,
    next_bit: u8,
}

impl Writer {
    fn bit(&mut self, bit: bool) {
        if self.next_bit == 0 {
            (self.bits_at, self.next_bit) = (self.stream.len(), 0x80);
            self.stream.push(0);
        }
        if bit {
            self.stream[self.bits_at] |= self.next_bit;
        }
        self.next_bit >>= 1;
    }

    fn number(&mut self, value: usize) {
        for place in (0..value.ilog2()).rev() {
            self.bit(true);
            self.bit(value >> place & 1 == 1);
        }
        self.bit(false);
    }
}
