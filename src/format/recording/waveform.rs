//! Inputs from a waveform in VCD or FST. Only the changes of the signals asked for are kept track of.

use super::names::{unescape, Catalog, Tap};
use super::request::Request;
use super::select::{Selection, Selector};
use super::steps::{Break, Level, Moment, Pace, Steps, NO_VALUE, UNKNOWN};
use super::time::{Period, Time, ONE};
use super::typed::{self, Value};
use super::vcd::{Feed, Progress};
use crate::diagnostic::Notes;
use crate::error::{Error, Result};
use crate::logic::letters::Letters;
use crate::spec::signals::Variable;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::io::{BufRead, BufReader, Read, Seek};
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::Once;
use wellen::stream::{Filter, StreamError, StreamingWaveform};
use wellen::{Hierarchy, LoadOptions, SignalRef, SignalValueRef};

const OPTIONS: LoadOptions =
    LoadOptions { multi_thread: false, remove_scopes_with_empty_name: true };

/// An FST file opens with the block of its header, which has a fixed length, or with a gzip wrapper.
pub fn is_fst(opening: &[u8]) -> bool {
    opening.starts_with(&[0, 0, 0, 0, 0, 0, 0, 1, 73]) || opening.starts_with(&[254, 0, 0, 0])
}

pub fn read_vcd(
    mut input: impl BufRead + Seek,
    request: &Request<'_>,
    notes: &mut Notes,
) -> Result<Letters> {
    let (progress, offset) = (Progress::default(), Cell::new(None));
    let place = |at: u64, error: Error| {
        offset.set(Some(at));
        error
    };
    let fault = |cause: String| {
        let error = Error::input(format!("this is not valid VCD: {cause}"));
        progress.fault.take().unwrap_or(Break::At(progress.offset.get(), error))
    };
    let result = match Feed::new(&mut input, request, &progress) {
        Ok(feed) => Reader { request, progress: &progress, is_fst: false, fault: &fault }.read(
            BufReader::new(feed),
            &place,
            notes,
        ),
        Err(end) => Err(settle(end, &place)),
    };
    result.map_err(|error| match offset.get() {
        Some(offset) => on_line(&mut input, request.file, offset, error),
        None => error,
    })
}

pub fn read_fst(
    mut input: impl BufRead + Seek,
    request: &Request<'_>,
    notes: &mut Notes,
) -> Result<Letters> {
    let fault = |cause: String| {
        let error = Error::input(format!("{} is not valid FST: {cause}", request.file));
        Break::Failed(error.help("a simulation that is cut off leaves its FST file unfinished"))
    };
    let (progress, place) = (Progress::default(), |_, error| error);
    let end = guarded(|| match fst_reader::FstReader::open(&mut input) {
        Ok(reader) => Ok(reader.get_header().end_time),
        Err(error) => Err(error.to_string()),
    });
    progress.time.set(end.flatten().map_err(|cause| settle(fault(cause), &place))?);
    input.rewind().map_err(|error| request.unreadable(error))?;
    Reader { request, progress: &progress, is_fst: true, fault: &fault }.read(input, &place, notes)
}

fn settle(end: Break, place: &dyn Fn(u64, Error) -> Error) -> Error {
    match end {
        Break::At(offset, error) => place(offset, error),
        Break::Failed(error) => error,
        Break::Ended => Error::internal("a run ended before its first step"),
    }
}

/// `error` at the line of a file that has this offset.
fn on_line(input: &mut (impl BufRead + Seek), file: &str, offset: u64, error: Error) -> Error {
    const SHOWN: usize = 200;
    if input.rewind().is_err() {
        return error;
    }
    let (mut line, mut column, mut text, mut last) = (1, 0, Vec::new(), 0);
    for (at, byte) in (0..).zip(input.bytes().map_while(Result::ok)) {
        match byte {
            b'\n' | b'\r' if at >= offset => break,
            b'\n' if last == b'\r' => {}
            b'\n' | b'\r' => (line, column) = (line + 1, 0),
            _ if at < offset => column += 1,
            _ if text.len() < SHOWN => text.push(byte),
            _ => break,
        }
        last = byte;
    }
    error.at(file, (line, column + 1), &String::from_utf8_lossy(&text))
}

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// wellen and its FST reader panic on some damaged files. That is bad input, so it becomes an error, and
/// the panic's own message is not printed.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_GUARDED.get() {
                usual(info);
            }
        }));
    });
    IS_GUARDED.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(false);
    result.map_err(|_| "a value does not fit its variable, or the file is damaged".to_string())
}

struct Reader<'a> {
    request: &'a Request<'a>,
    progress: &'a Progress,
    is_fst: bool,
    /// What to make of a failure of wellen's.
    fault: &'a dyn Fn(String) -> Break,
}

impl Reader<'_> {
    fn read(
        &self,
        input: impl BufRead + Seek,
        place: &dyn Fn(u64, Error) -> Error,
        notes: &mut Notes,
    ) -> Result<Letters> {
        let request = self.request;
        let header = guarded(|| {
            wellen::viewers::read_header(input, &OPTIONS).map_err(|error| error.to_string())
        });
        let header = header.flatten().map_err(|cause| settle((self.fault)(cause), place))?;
        let mut waveform = StreamingWaveform::from(header);
        let catalog = catalog(waveform.hierarchy());
        let selection = Selector::new(&catalog, request).select(request.period.is_none())?;
        drop(catalog);
        if let Some(twins) = selection.inputs.iter().find(|twins| twins.len() > 1) {
            let (file, first, other) = (request.file, twins[0].path(), twins[1].path());
            return Err(Error::input(format!("{file} has both `{first}` and `{other}`"))
                .help("name the input as the one that is meant is spelled"));
        }
        let tick = waveform.hierarchy().timescale().and_then(|scale| {
            let places = u32::try_from(18 + i32::from(scale.unit.to_exponent()?)).ok()?;
            Some(Time::from(scale.factor.max(1)) * Time::pow(10, places))
        });
        let mut steps = Steps::new(request, &selection, pace(request, tick)?, tick.is_some());
        let ending = self.follow(&mut waveform, &selection, tick.unwrap_or(ONE), &mut steps);
        steps.finish(ending, place, notes)
    }

    /// Tells `steps` the values at each time at which one of the selected signals changes.
    fn follow(
        &self,
        waveform: &mut StreamingWaveform<impl BufRead + Seek>,
        selection: &Selection,
        tick: Time,
        steps: &mut Steps<'_>,
    ) -> Result<(), Break> {
        let mut taps: FxHashMap<usize, Vec<(usize, Tap)>> = FxHashMap::default();
        for (at, wire) in selection.wires().enumerate() {
            taps.entry(wire.tap.source).or_default().push((at, wire.tap));
        }
        let signals: Vec<SignalRef> =
            taps.keys().filter_map(|&at| SignalRef::from_index(at)).collect();
        let (progress, time_of) =
            (self.progress, |ticks: u64| Time::from(ticks).saturating_mul(tick));
        let mut values = vec![UNKNOWN; selection.wires().count()];
        // The time whose changes are being gathered, and where the gap starts that came before it.
        let (mut current, mut gap, mut changes): (Option<(u64, u64)>, _, u64) = (None, None, 0);
        let mut advance = |(ticks, offset), values: &[Level], gap: &mut Option<u64>| {
            // In FST, `$dumpoff` shows only as all signals losing their values.
            if self.is_fst && values.iter().all(|&level| level == UNKNOWN) {
                gap.get_or_insert(ticks);
                return Ok(());
            }
            gap.take().map_or(Ok(()), |off| steps.interrupt(time_of(off)))?;
            steps.advance(Moment { time: Some(time_of(ticks)), offset }, values)
        };
        let change = |ticks: u64, signal: SignalRef, value: SignalValueRef<'_>| {
            if current.is_none_or(|(before, _)| before < ticks) {
                let finished = current.replace((ticks, progress.offset.get()));
                finished.map_or(Ok(()), |finished| advance(finished, &values, &mut gap))?;
                if progress.gap.get().is_some_and(|off| off < ticks) {
                    gap = progress.gap.take();
                }
            }
            for &(at, tap) in taps.get(&signal.index()).into_iter().flatten() {
                values[at] =
                    match tap.typed.and_then(|bit| Some((bit, self.request.signals.owner(bit)?))) {
                        Some((bit, own)) => typed_level(&value, own, bit - own.bits.start),
                        None => level(&value, tap),
                    };
            }
            changes += 1;
            if changes.is_multiple_of(4096) {
                self.request.budget.poll().map_err(Error::from)?;
            }
            Ok(())
        };
        let filter = Filter::include_signals(&signals);
        match guarded(|| waveform.stream_changes(filter, change)).map_err(self.fault)? {
            Err(StreamError::Callback(end)) => return Err(end),
            Err(StreamError::Wellen(error)) => return Err((self.fault)(error.to_string())),
            Ok(()) => {}
        }
        current.map_or(Ok(()), |last| advance(last, &values, &mut gap))?;
        steps.close(time_of(gap.or(progress.gap.get()).unwrap_or(progress.time.get())))
    }
}

fn pace(request: &Request<'_>, tick: Option<Time>) -> Result<Pace> {
    let (Some(period), file) = (request.period, request.file) else { return Ok(Pace::Clock) };
    match period.length(tick.unwrap_or(ONE)) {
        None => Err(Error::input(format!("{file} is a waveform, which has no rows"))
            .help("give a time, as in --period 10ns, or name the clock with --clock")),
        Some(_) if tick.is_none() && matches!(period, Period::Seconds(_)) => {
            Err(Error::input(format!("{file} does not say what its unit of time is"))
                .help("give the period as a plain number of its units"))
        }
        Some(length) => Ok(Pace::Period { length, slack: 0 }),
    }
}

fn catalog(hierarchy: &Hierarchy) -> Catalog {
    let mut catalog = Catalog::default();
    let mut open = vec![(
        Rc::<[String]>::from([]),
        hierarchy.vars().collect::<Vec<_>>(),
        hierarchy.scopes().collect::<Vec<_>>(),
    )];
    while let Some((path, variables, scopes)) = open.pop() {
        for variable in variables.into_iter().map(|at| &hierarchy[at]) {
            let (name, source) = (variable.name(hierarchy), variable.signal_ref().index());
            let width = variable.length(hierarchy).filter(|&width| width > 1);
            let range = variable.index().map(|index| (index.msb(), index.lsb()));
            let range = range.or(width.map(|width| (i64::from(width) - 1, 0)));
            // wellen takes an array for a scope, and `[0]` for the name of its element.
            match path.split_last().filter(|_| name.starts_with('[')) {
                Some((array, outer)) => catalog.add(
                    &outer.into(),
                    &format!("{array}{name}"),
                    range.filter(|_| width.is_some()),
                    source,
                ),
                None => catalog.add(&path, name, range, source),
            }
        }
        for scope in scopes.into_iter().map(|at| &hierarchy[at]) {
            let name = unescape(scope.name(hierarchy)).into_owned();
            let path = path.iter().cloned().chain([name]).collect();
            open.push((path, scope.vars(hierarchy).collect(), scope.scopes(hierarchy).collect()));
        }
    }
    catalog
}

fn typed_level(value: &SignalValueRef<'_>, own: &Variable, place: usize) -> Level {
    let value = match value {
        SignalValueRef::BitVec(bits) => {
            let digits = String::from_iter(
                (0..bits.width()).rev().map(|place| bits.get_bit(place).as_ascii()),
            );
            if let Some(unknown) = digits.bytes().find(|digit| !digit.is_ascii_digit()) {
                return unknown;
            }
            let is_negative = typed::is_signed(&own.kind) && digits.starts_with('1');
            let number = i128::from_str_radix(&digits, 2).ok().filter(|_| digits.len() < 127);
            number.map(|number| Value::Number(number - (i128::from(is_negative) << digits.len())))
        }
        SignalValueRef::Real(number) => typed::whole(*number).map(Value::Number),
        SignalValueRef::String(word) => Some(Value::Text(super::names::bare(word))),
        _ => None,
    };
    value.map_or(NO_VALUE, |value| typed::level(own, place, value))
}

/// VHDL's weak levels `L` and `H` are read as its `to_X01` reads them.
fn level(value: &SignalValueRef<'_>, tap: Tap) -> Level {
    match value {
        SignalValueRef::BitVec(bits) => {
            let bit = |place: u32| match bits.get_bit(place).as_ascii() {
                'l' => b'0',
                'h' => b'1',
                other => other as u8,
            };
            match tap.place {
                Some(place) if place < bits.width() => bit(place),
                None if (1..bits.width()).all(|place| bit(place) == b'0') => bit(0),
                None if !bit(0).is_ascii_digit() => bit(0),
                _ => b'?',
            }
        }
        SignalValueRef::Real(number) if *number == 0.0 => b'0',
        SignalValueRef::Real(number) if *number == 1.0 => b'1',
        SignalValueRef::String(word) => {
            super::table::cells::level(super::names::bare(word)).unwrap_or(b'?')
        }
        _ => b'?',
    }
}
