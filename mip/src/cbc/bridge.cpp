// A C function over Cbc's branch and bound. mod.rs declares the same structures.
//
// It drives CbcModel itself. Cbc's own driver traps SIGINT, preprocesses, and may restart on a
// reduced model whose columns are no longer ours.

#include <algorithm>
#include <cstdint>
#include <vector>

// The other headers rely on this one.
#include "CbcModel.hpp"

#include "CbcCompareEstimate.hpp"
#include "CbcCutGenerator.hpp"
#include "CbcEventHandler.hpp"
#include "CbcHeuristic.hpp"
#include "CbcTree.hpp"
#include "CglClique.hpp"
#include "CglFlowCover.hpp"
#include "CglGomory.hpp"
#include "CglKnapsackCover.hpp"
#include "CglMixedIntegerRounding2.hpp"
#include "CglProbing.hpp"
#include "ClpEventHandler.hpp"
#include "CoinPackedMatrix.hpp"
#include "OsiClpSolverInterface.hpp"

extern "C" {

// Minimises column 0. The matrix is stored row by row.
struct SchedlabProgram {
  int columns, rows;
  const double *column_lower, *column_upper;
  const uint8_t *is_integer;
  const int *row_starts, *row_columns;
  const double *row_values, *row_lower, *row_upper;
  double cutoff;
  // The integer columns below this one are branched on before the others.
  int leading_columns;
  int solver_cuts, own_cuts, has_schedule, rounding, fixing;
};

struct SchedlabCallbacks {
  void *state;
  // Counts simplex iterations, and returns nonzero to stop.
  int (*spend)(void *state, int64_t iterations);
  void (*solution)(void *state, const double *values, double objective);
  void (*bound)(void *state, double bound);
  void (*counts)(void *state, int64_t nodes, int64_t solver_cuts);
  void (*separate)(void *state, const double *values, int64_t node, int depth, void *cuts);
  // Turns an LP solution into a schedule, and returns the value that is now to be beaten.
  double (*round)(void *state, const double *values);
};

} // extern "C"

namespace {

// Some optimal solution has an integer value, so only a whole unit is an improvement.
const double least_improvement = 0.99;

class OwnCuts : public CglCutGenerator {
public:
  OwnCuts(const SchedlabCallbacks &callbacks, const CbcModel &model) : callbacks_(callbacks), model_(&model) {}

  CglCutGenerator *clone() const override { return new OwnCuts(*this); }

  void generateCuts(const OsiSolverInterface &solver, OsiCuts &cuts, const CglTreeInfo info) override {
    if (solver.getNumCols() == model_->getNumCols())
      callbacks_.separate(callbacks_.state, solver.getColSolution(), model_->getNodeCount(), info.level, &cuts);
  }

private:
  SchedlabCallbacks callbacks_;
  const CbcModel *model_;
};

// Cbc calls its heuristics at the root and at each node that it has not pruned. This one hands back a
// cutoff and no solution, since its schedule need not satisfy (C4) or (C5). Those keep an optimal
// solution, so they keep one below any cutoff that the optimum is below.
class OwnRounding : public CbcHeuristic {
public:
  OwnRounding(const SchedlabCallbacks &callbacks, CbcModel &model) : CbcHeuristic(model), callbacks_(callbacks) {}

  CbcHeuristic *clone() const override { return new OwnRounding(*this); }

  void resetModel(CbcModel *) override {}

  int solution(double &, double *) override {
    if (!model_->parentModel()) {
      const double to_beat = callbacks_.round(callbacks_.state, model_->solver()->getColSolution());
      model_->setCutoff(std::min(model_->getCutoff(), to_beat - least_improvement));
    }
    return 0;
  }

private:
  SchedlabCallbacks callbacks_;
};

// Lets a limit end a long LP.
class Iterations : public ClpEventHandler {
public:
  explicit Iterations(const SchedlabCallbacks &callbacks) : callbacks_(callbacks) {}

  ClpEventHandler *clone() const override { return new Iterations(*this); }

  int event(Event event) override {
    const int carry_on = -1, stop = 5;
    return event == endOfIteration && callbacks_.spend(callbacks_.state, 1) ? stop : carry_on;
  }

private:
  SchedlabCallbacks callbacks_;
};

void report(const SchedlabCallbacks &callbacks, CbcModel &model, int first_solver_generator) {
  if (model.bestSolution())
    callbacks.solution(callbacks.state, model.bestSolution(), model.getObjValue());
  int64_t cuts = 0;
  for (int index = first_solver_generator; index < model.numberCutGenerators(); index++)
    cuts += model.cutGenerator(index)->numberCutsInTotal();
  callbacks.counts(callbacks.state, model.getNodeCount(), cuts);
}

class Events : public CbcEventHandler {
public:
  Events(const SchedlabCallbacks &callbacks, int first_solver_generator)
      : callbacks_(callbacks), first_solver_generator_(first_solver_generator) {}

  CbcEventHandler *clone() const override { return new Events(*this); }

  CbcAction event(CbcEvent event) override {
    // A heuristic's own search works on other columns.
    if (model_->parentModel() || event == beforeSolution1 || event == beforeSolution2)
      return noAction;
    report(callbacks_, *model_, first_solver_generator_);
    if (event == treeStatus && !model_->tree()->empty()) {
      // Between two nodes, every open node is in the tree. Scanning it must stay cheap.
      callbacks_.bound(callbacks_.state, model_->tree()->getBestPossibleObjective());
      model_->setPrintFrequency(1 + model_->tree()->size() / 500);
    } else if (event == generatedCuts && model_->phase() == 1 && !model_->getNodeCount() &&
               !model_->currentDepth() && model_->solver()->isProvenOptimal()) {
      callbacks_.bound(callbacks_.state, model_->solver()->getObjValue());
    }
    if (!callbacks_.spend(callbacks_.state, 1))
      return noAction;
    model_->sayEventHappened();
    model_->setMaximumSeconds(0.0);
    return stop;
  }

private:
  SchedlabCallbacks callbacks_;
  int first_solver_generator_;
};

// The generators of Cbc's default strategy. With -1, Cbc keeps in the tree those that helped at the root.
void add_solver_cuts(CbcModel &model) {
  CglProbing probing;
  probing.setUsingObjective(true);
  probing.setMaxPass(1);
  probing.setMaxPassRoot(1);
  probing.setMaxProbe(10);
  probing.setMaxLook(10);
  CglGomory gomory;
  // Dense cuts slow every later LP down.
  gomory.setLimitAtRoot(50);
  CglKnapsackCover covers;
  CglClique cliques;
  cliques.setStarCliqueReport(false);
  cliques.setRowCliqueReport(false);
  CglFlowCover flows;
  CglMixedIntegerRounding2 rounding;
  for (CglCutGenerator *generator :
       std::vector<CglCutGenerator *>{&probing, &gomory, &covers, &cliques, &flows, &rounding})
    model.addCutGenerator(generator, -1);
}

void branch_first_below(int column, CbcModel &model) {
  model.findIntegers(false);
  // A lower number goes first. Cbc moves a variable up by 1 when it sees fit, so the two are far apart.
  const int first = 10, later = 1000;
  for (int index = 0; index < model.numberObjects(); index++) {
    OsiObject &variable = *model.modifiableObject(index);
    variable.setPriority(variable.columnNumber() < column ? first : later);
  }
}

bool solve(const SchedlabProgram &program, const SchedlabCallbacks &callbacks) {
  OsiClpSolverInterface relaxation;
  relaxation.messageHandler()->setLogLevel(0);
  const CoinPackedMatrix matrix(false, program.columns, program.rows, program.row_starts[program.rows],
                                program.row_values, program.row_columns, program.row_starts, nullptr);
  std::vector<double> costs(program.columns, 0.0);
  costs[0] = 1.0;
  relaxation.loadProblem(matrix, program.column_lower, program.column_upper, costs.data(), program.row_lower,
                         program.row_upper);
  for (int column = 0; column < program.columns; column++)
    if (program.is_integer[column])
      relaxation.setInteger(column);
  relaxation.setHintParam(OsiDoPresolveInInitial, false, OsiHintDo);
  relaxation.setHintParam(OsiDoPresolveInResolve, false, OsiHintDo);
  relaxation.setHintParam(OsiDoDualInInitial, true, OsiHintTry);
  relaxation.setHintParam(OsiDoReducePrint, true, OsiHintTry);
  ClpSolve options;
  options.setSolveType(ClpSolve::useDual);
  options.setPresolveType(ClpSolve::presolveOff);
  const int interrupt_handling = 2, off = 1;
  options.setSpecialOption(interrupt_handling, off);
  relaxation.setSolveOptions(options);
  const Iterations iterations(callbacks);
  relaxation.getModelPtr()->passInEventHandler(&iterations);

  CbcModel model(relaxation);
  model.setLogLevel(0);
  model.setPrintFrequency(1);
  model.setIntegerTolerance(1e-7);
  model.setCutoff(program.cutoff);
  model.setCutoffIncrement(least_improvement);
  model.setAllowableGap(0.0);
  model.setAllowableFractionGap(0.0);
  // Cbc fixes a variable at a node if the rows at hand rule out its other value, or never gain from it.
  const int no_tightening_at_nodes = 65536;
  if (!program.fixing)
    model.setMoreSpecialOptions2(model.moreSpecialOptions2() | no_tightening_at_nodes);
  if (program.leading_columns)
    branch_first_below(program.leading_columns, model);
  // With Cbc's defaults, the rounds of cuts at the root and strong branching take the first seconds
  // on 30 jobs, and leave a short run with no tree at all.
  model.setMaximumCutPassesAtRoot(5);
  model.setMaximumCutPasses(1);
  model.setNumberBeforeTrust(1);
  model.solver()->setIntParam(OsiMaxNumIterationHotStart, 20);
  // Cbc dives until it has a solution, and does not take a cutoff for one.
  CbcCompareEstimate best_estimate_first;
  if (program.has_schedule)
    model.setNodeComparison(best_estimate_first);
  OwnCuts own_cuts(callbacks, model);
  if (program.own_cuts) {
    // Called at every node and depth; the callback picks its nodes.
    model.addCutGenerator(&own_cuts, 1, "thesis", true, false, false, -100, 1);
  }
  if (program.solver_cuts)
    add_solver_cuts(model);
  OwnRounding own_rounding(callbacks, model);
  if (program.rounding)
    model.addHeuristic(&own_rounding);
  CbcRounding rounding(model);
  model.addHeuristic(&rounding);
  const int first_solver_generator = program.own_cuts ? 1 : 0;
  const Events events(callbacks, first_solver_generator);
  model.passInEventHandler(&events);

  model.initialSolve();
  if (model.solver()->isProvenOptimal())
    callbacks.bound(callbacks.state, model.solver()->getObjValue());
  else if (!model.solver()->isProvenPrimalInfeasible() && !model.solver()->isDualObjectiveLimitReached())
    return false;
  model.branchAndBound();
  report(callbacks, model, first_solver_generator);
  return model.status() == 0;
}

} // namespace

// Adds the cut `values . columns >= lower` to the set that `separate` was given.
extern "C" void schedlab_cbc_add_cut(void *cuts, int length, const int *columns, const double *values,
                                     double lower) {
  OsiRowCut cut;
  cut.setRow(length, columns, values, false);
  cut.setLb(lower);
  static_cast<OsiCuts *>(cuts)->insert(cut);
}

// Returns nonzero if the search ended with no node left.
extern "C" int schedlab_cbc_solve(const SchedlabProgram *program, const SchedlabCallbacks *callbacks) {
  try {
    return solve(*program, *callbacks);
  } catch (...) {
    return 0;
  }
}
