// OMPL's BIT* on a Moving AI map, with an exact check of segments against its cells.
//
//     bitstar MAP X0 Y0 X1 Y1 GOOD_ENOUGH SECONDS SEED
//
// It plans until the path is no longer than GOOD_ENOUGH, or for SECONDS of processor time, and
// prints JSON. Reading the map is not timed.

#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/PathGeometric.h>
#include <ompl/geometric/planners/informedtrees/BITstar.h>

#include <cmath>
#include <cstdio>
#include <ctime>
#include <fstream>

namespace ob = ompl::base;

std::vector<std::string> rows;

const double *xy(const ob::State *state) {
    return state->as<ob::RealVectorStateSpace::StateType>()->values;
}

bool is_free(size_t x, size_t y) {
    return y < rows.size() && x < rows[y].size() && (rows[y][x] == '.' || rows[y][x] == 'G');
}

// Walks the cells that a segment passes, as Amanatides and Woo do.
struct Segments : ob::MotionValidator {
    using ob::MotionValidator::MotionValidator;

    bool checkMotion(const ob::State *from, const ob::State *to) const override {
        const double *a = xy(from), *b = xy(to);
        int cell[2], last[2], step[2];
        double next[2], stride[2];  // in shares of the segment
        for (int k : {0, 1}) {
            cell[k] = a[k], last[k] = b[k], step[k] = b[k] > a[k] ? 1 : -1;
            stride[k] = 1 / std::abs(b[k] - a[k]);
            next[k] = stride[k] * std::abs(cell[k] + (step[k] > 0) - a[k]);
        }
        while (is_free(cell[0], cell[1])) {
            if (cell[0] == last[0] && cell[1] == last[1]) return true;
            int k = cell[0] == last[0] || (cell[1] != last[1] && next[1] < next[0]);
            cell[k] += step[k], next[k] += stride[k];
        }
        return false;
    }

    bool checkMotion(const ob::State *, const ob::State *,
                     std::pair<ob::State *, double> &) const override {
        throw std::logic_error("BIT* never asks for a motion's last valid state");
    }
};

int main(int, char **words) {
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(std::stoi(words[8]));
    std::ifstream file(words[1]);
    std::string word;
    while (file >> word && word != "map") {}
    while (file >> word) rows.push_back(word);

    auto space = std::make_shared<ob::RealVectorStateSpace>();
    space->addDimension(0, rows[0].size());
    space->addDimension(0, rows.size());
    auto information = std::make_shared<ob::SpaceInformation>(space);
    information->setStateValidityChecker([](auto *s) { return is_free(xy(s)[0], xy(s)[1]); });
    information->setMotionValidator(std::make_shared<Segments>(information));
    information->setup();

    ob::ScopedState<> start(space), goal(space);
    for (int k : {0, 1}) start[k] = std::stod(words[2 + k]), goal[k] = std::stod(words[4 + k]);
    auto length = std::make_shared<ob::PathLengthOptimizationObjective>(information);
    length->setCostThreshold(ob::Cost(std::stod(words[6])));
    auto problem = std::make_shared<ob::ProblemDefinition>(information);
    problem->setStartAndGoalStates(start, goal);
    problem->setOptimizationObjective(length);
    ompl::geometric::BITstar search(information);
    search.setProblemDefinition(problem);
    search.setup();

    const double began = std::clock(), limit = std::stod(words[7]);
    auto seconds = [=] { return (std::clock() - began) / CLOCKS_PER_SEC; };
    // The clock is read by a thread of OMPL's, a hundred times a second.
    search.solve(ob::PlannerTerminationCondition([=] { return seconds() > limit; }, 0.01));
    std::printf("{\"seconds\": %g, \"paths\": [[", seconds());
    if (problem->hasExactSolution()) {
        const char *comma = "";
        for (auto *s : problem->getSolutionPath()->as<ompl::geometric::PathGeometric>()->getStates())
            std::printf("%s[%.17g, %.17g]", comma, xy(s)[0], xy(s)[1]), comma = ", ";
    }
    std::puts("]]}");
}
