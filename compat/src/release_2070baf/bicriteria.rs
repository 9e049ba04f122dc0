//! The public items of `lzkit-bicriteria`.

use std::convert::Infallible;
use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Sum;
use std::ops::{Add, AddAssign};
use std::panic::{RefUnwindSafe, UnwindSafe};

use lzkit_bicriteria::{exact, wcsp};

use crate::AutoTraits;

fn exact_error() {
    let _: fn(lzkit_index::Error) -> exact::Error = exact::Error::Index;
    let _ = |limit: u32| exact::Error::TooManyDistanceSteps { limit };
    let _ = |limit: u32| exact::Error::TooManyLengthSteps { limit };
    let _ = |distance: u32, length: u32| exact::Error::NotMonotone { distance, length };
    let _: fn(f64) -> exact::Error = exact::Error::Level;
    let _: fn(f64) -> exact::Error = exact::Error::Epsilon;
    let _ = |budget: wcsp::Budget, best: u64| exact::Error::Infeasible { budget, best };
    let _ = |limit: usize| exact::Error::SearchTooLarge { limit };
}

fn exact_error_traits(
    it: exact::Error,
) -> impl Clone
+ Debug
+ PartialEq
+ StdError
+ Display
+ From<lzkit_index::Error>
+ From<wcsp::Error<Infallible>>
+ AutoTraits {
    it
}

fn exact_path<'a>() {
    let _: fn(&exact::Path<'a>) -> wcsp::Cost = exact::Path::cost;
    let _: fn(&exact::Path<'a>) -> lzkit_phrase::Parse = exact::Path::to_parse;
}

fn exact_path_traits<'a>(it: exact::Path<'a>) -> impl Clone + PartialEq + Eq + Debug + AutoTraits {
    it
}

fn exact_solver<'a>() {
    let _: fn(
        &'a [u8],
        &dyn lzkit_cost::model::CostModel,
        &dyn lzkit_cost::model::CostModel,
    ) -> Result<exact::Solver<'a>, exact::Error> = exact::Solver::new;
    let _: fn(&exact::Solver<'a>) -> u32 = exact::Solver::passes;
    let _: fn(&exact::Solver<'a>) -> wcsp::Cost = exact::Solver::heaviest_edge;
    let _: for<'s> fn(&'s mut exact::Solver<'a>) -> &'s exact::Path<'a> = exact::Solver::smallest;
    let _: for<'s> fn(&'s mut exact::Solver<'a>) -> &'s exact::Path<'a> = exact::Solver::fastest;
    let _: fn(&mut exact::Solver<'a>, f64) -> Result<wcsp::Budget, exact::Error> =
        exact::Solver::level;
    let _: fn(
        &mut exact::Solver<'a>,
        wcsp::Budget,
    ) -> Result<wcsp::Solution<exact::Path<'a>>, exact::Error> = exact::Solver::solve;
    let _: fn(
        &mut exact::Solver<'a>,
        wcsp::Budget,
    ) -> Result<wcsp::Solution<exact::Path<'a>>, exact::Error> = exact::Solver::solve_strictly;
    let _: fn(
        &mut exact::Solver<'a>,
        wcsp::Budget,
        f64,
    ) -> Result<wcsp::Solution<exact::Path<'a>>, exact::Error> = exact::Solver::approximate;
}

fn exact_solver_on_pass<'a>(it: &mut exact::Solver<'a>, on_pass: impl FnMut(u32) + Send + 'a) {
    exact::Solver::on_pass(it, on_pass)
}

fn exact_solver_traits<'a>(it: exact::Solver<'a>) -> impl Send + Unpin + Debug {
    it
}

fn wcsp_budget() {
    let _: fn(u64) -> wcsp::Budget = wcsp::Budget::Time;
    let _: fn(u64) -> wcsp::Budget = wcsp::Budget::Space;
    let _ = |it: wcsp::Budget| match it {
        wcsp::Budget::Time(..) | wcsp::Budget::Space(..) => {}
    };
    let _: fn(wcsp::Budget) -> u64 = wcsp::Budget::limit;
    let _: fn(wcsp::Budget, wcsp::Cost) -> u64 = wcsp::Budget::resource;
    let _: fn(wcsp::Budget, wcsp::Cost) -> u64 = wcsp::Budget::objective;
    let _: fn(wcsp::Budget, wcsp::Cost) -> bool = wcsp::Budget::allows;
}

fn wcsp_budget_traits(
    it: wcsp::Budget,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash + AutoTraits {
    it
}

fn wcsp_cost() {
    let _ = |space: u64, time: u64| wcsp::Cost { space, time };
}

fn wcsp_cost_traits(
    it: wcsp::Cost,
) -> impl Clone
+ Copy
+ Debug
+ Default
+ PartialEq
+ Eq
+ Hash
+ Add<Output = wcsp::Cost>
+ AddAssign
+ Sum
+ AutoTraits {
    it
}

fn wcsp_weights() {
    let _ = |space: u64, time: u64| wcsp::Weights { space, time };
    const _: wcsp::Weights = wcsp::Weights::SPACE;
    const _: wcsp::Weights = wcsp::Weights::TIME;
    let _: fn(wcsp::Weights, wcsp::Cost) -> u128 = wcsp::Weights::price;
}

fn wcsp_weights_traits(
    it: wcsp::Weights,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash + AutoTraits {
    it
}

fn call_wcsp_solve<O: wcsp::Oracle>(
    oracle: &mut O,
    budget: wcsp::Budget,
    starts: impl IntoIterator<Item = wcsp::Shortest<O::Path>>,
    settings: wcsp::Settings,
) -> Result<wcsp::Solution<O::Path>, wcsp::Error<O::Error>> {
    wcsp::solve::<O>(oracle, budget, starts, settings)
}

struct OwnOracle;

impl wcsp::Oracle for OwnOracle {
    type Path = ();

    type Error = ();

    fn cost(&self, _: &Self::Path) -> wcsp::Cost {
        unreachable!()
    }

    fn shortest(&mut self, _: wcsp::Weights) -> Result<wcsp::Shortest<Self::Path>, Self::Error> {
        unreachable!()
    }

    fn last_node(&self) -> u64 {
        unreachable!()
    }

    fn splice(
        &mut self,
        _: &Self::Path,
        _: &Self::Path,
        _: u64,
    ) -> Result<Self::Path, Self::Error> {
        unreachable!()
    }
}

fn wcsp_oracle<Impl: wcsp::Oracle>() {
    let _: fn(&Impl, &Impl::Path) -> wcsp::Cost = <Impl as wcsp::Oracle>::cost;
    let _: fn(&mut Impl, wcsp::Weights) -> Result<wcsp::Shortest<Impl::Path>, Impl::Error> =
        <Impl as wcsp::Oracle>::shortest;
    let _: fn(&Impl) -> u64 = <Impl as wcsp::Oracle>::last_node;
    let _: fn(&mut Impl, &Impl::Path, &Impl::Path, u64) -> Result<Impl::Path, Impl::Error> =
        <Impl as wcsp::Oracle>::splice;
    let _: fn(&mut Impl, &Impl::Path, &Impl::Path, u64) -> Result<wcsp::Cost, Impl::Error> =
        <Impl as wcsp::Oracle>::splice_cost;
    let _: Option<&dyn wcsp::Oracle<Path = (), Error = ()>> = None;
}

fn wcsp_shortest<Path>() {
    let _ = |path: Path, weights: wcsp::Weights| -> wcsp::Shortest<Path> {
        wcsp::Shortest { path, weights }
    };
}

fn wcsp_shortest_is_send<Path: Send>(it: wcsp::Shortest<Path>) -> impl Send {
    it
}

fn wcsp_shortest_is_sync<Path: Sync>(it: wcsp::Shortest<Path>) -> impl Sync {
    it
}

fn wcsp_shortest_is_unpin<Path: Unpin>(it: wcsp::Shortest<Path>) -> impl Unpin {
    it
}

fn wcsp_shortest_is_unwind_safe<Path: UnwindSafe>(it: wcsp::Shortest<Path>) -> impl UnwindSafe {
    it
}

fn wcsp_shortest_is_ref_unwind_safe<Path: RefUnwindSafe>(
    it: wcsp::Shortest<Path>,
) -> impl RefUnwindSafe {
    it
}

fn wcsp_shortest_is_clone<Path: Clone>(it: wcsp::Shortest<Path>) -> impl Clone {
    it
}

fn wcsp_shortest_is_debug<Path: Debug>(it: wcsp::Shortest<Path>) -> impl Debug {
    it
}

fn wcsp_settings() {
    let _: fn(wcsp::Settings) -> u64 = |it| it.overshoot;
    let _: fn(wcsp::Settings) -> Option<u32> = |it| it.max_passes;
    let _: fn(wcsp::Settings) -> bool = |it| it.use_up;
}

fn wcsp_settings_traits(
    it: wcsp::Settings,
) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits {
    it
}

fn wcsp_solution<Path>() {
    let _: fn(wcsp::Solution<Path>) -> Path = |it| it.path;
    let _: fn(wcsp::Solution<Path>) -> wcsp::Cost = |it| it.cost;
    let _: fn(wcsp::Solution<Path>) -> u64 = |it| it.lower_bound;
    let _: fn(wcsp::Solution<Path>) -> u32 = |it| it.passes;
}

fn wcsp_solution_is_send<Path: Send>(it: wcsp::Solution<Path>) -> impl Send {
    it
}

fn wcsp_solution_is_sync<Path: Sync>(it: wcsp::Solution<Path>) -> impl Sync {
    it
}

fn wcsp_solution_is_unpin<Path: Unpin>(it: wcsp::Solution<Path>) -> impl Unpin {
    it
}

fn wcsp_solution_is_unwind_safe<Path: UnwindSafe>(it: wcsp::Solution<Path>) -> impl UnwindSafe {
    it
}

fn wcsp_solution_is_ref_unwind_safe<Path: RefUnwindSafe>(
    it: wcsp::Solution<Path>,
) -> impl RefUnwindSafe {
    it
}

fn wcsp_solution_is_clone<Path: Clone>(it: wcsp::Solution<Path>) -> impl Clone {
    it
}

fn wcsp_solution_is_debug<Path: Debug>(it: wcsp::Solution<Path>) -> impl Debug {
    it
}

fn wcsp_error<OracleError>() {
    let _ = |budget: wcsp::Budget, best: u64| -> wcsp::Error<OracleError> {
        wcsp::Error::Infeasible { budget, best }
    };
    let _: fn(OracleError) -> wcsp::Error<OracleError> = wcsp::Error::Oracle;
    let _ = |it: wcsp::Error<OracleError>| match it {
        wcsp::Error::Infeasible { .. } | wcsp::Error::Oracle(..) => {}
    };
}

fn wcsp_error_is_send<OracleError: Send>(it: wcsp::Error<OracleError>) -> impl Send {
    it
}

fn wcsp_error_is_sync<OracleError: Sync>(it: wcsp::Error<OracleError>) -> impl Sync {
    it
}

fn wcsp_error_is_unpin<OracleError: Unpin>(it: wcsp::Error<OracleError>) -> impl Unpin {
    it
}

fn wcsp_error_is_unwind_safe<OracleError: UnwindSafe>(
    it: wcsp::Error<OracleError>,
) -> impl UnwindSafe {
    it
}

fn wcsp_error_is_ref_unwind_safe<OracleError: RefUnwindSafe>(
    it: wcsp::Error<OracleError>,
) -> impl RefUnwindSafe {
    it
}

fn wcsp_error_is_clone<OracleError: Clone>(it: wcsp::Error<OracleError>) -> impl Clone {
    it
}

fn wcsp_error_is_debug<OracleError: Debug>(it: wcsp::Error<OracleError>) -> impl Debug {
    it
}

fn wcsp_error_is_partial_eq<OracleError: PartialEq>(
    it: wcsp::Error<OracleError>,
) -> impl PartialEq {
    it
}

fn wcsp_error_is_eq<OracleError: Eq>(it: wcsp::Error<OracleError>) -> impl Eq {
    it
}

fn wcsp_error_is_std_error<OracleError: StdError>(it: wcsp::Error<OracleError>) -> impl StdError
where
    wcsp::Error<OracleError>: Debug + Display,
{
    it
}

fn wcsp_error_is_display<OracleError: Display>(it: wcsp::Error<OracleError>) -> impl Display {
    it
}

const _: usize = exact::MAX_STEPS;

reexports!(lzkit_bicriteria::model from lzkit_cost::model:
    IntegerCode, Limited, Bits, Phrases, CacheTiers, LogTime, CostModel
);

reexports!(lzkit_bicriteria::phrase::text from lzkit_phrase::text: TextError, decode);

reexports!(lzkit_bicriteria::phrase from lzkit_phrase:
    ChainSummary, Error, PhraseError, Parse, Phrase
);
