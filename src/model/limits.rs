//! The most that milkrun takes. Each is well above real use, and keeps memory and sums in range.

pub(crate) const TABLE_ROWS: usize = 50_000;
pub(crate) const BENCHMARK_NODES: usize = 100_000;
pub(crate) const VEHICLES: usize = 100_000;
pub(crate) const COLUMNS: usize = 500;
pub(crate) const MEASURES: usize = 32;
/// In one cell.
pub(crate) const WINDOWS: usize = 200;
pub(crate) const TABLE_BYTES: u64 = 50 << 20;
pub(crate) const UNPACKED_BYTES: u64 = 200 << 20;
/// Plans, matrices and benchmark files.
pub(crate) const FILE_BYTES: u64 = 1 << 30;
/// Of one load, or of a capacity.
pub(crate) const AMOUNT: f64 = 1e9;
/// Of a fixed cost, or a rate per kilometre or hour.
pub(crate) const PRICE: f64 = 1e7;
/// VROOM's files may go further, in an amount or a fixed cost.
pub(crate) const WHOLE: f64 = u32::MAX as f64;
/// Of a coordinate on a plane.
pub(crate) const COORDINATE: f64 = 1e8;
/// Of any time or length, in ticks.
pub(crate) const TICKS: i64 = 1 << 44;
/// Of a minute's lateness.
pub(crate) const LATE_COST: f64 = 1e4;
/// Of a setup, a buffer or the lateness allowed, in seconds.
pub(crate) const ALLOWANCE: i64 = 18 * 3600;
/// Of one vehicle.
pub(crate) const BREAKS: usize = 16;
/// `[[traffic]]` periods, and different lists of road classes among them.
pub(crate) const RUSHES: usize = 200;
pub(crate) const ROAD_SETS: usize = 8;
/// Of one order.
pub(crate) const PARTS: u32 = 1000;
