// OMPL's RRT-Connect on Reeds-Shepp curves, then its simplifier, for a footprint among polygons.
//
// Reads from standard input: the seed, the CPU seconds allowed, the turning radius, the bounds, the
// start and goal poses, then the footprint and the obstacles, each a count and so many points.
// Prints the CPU seconds to the first path, those to the simplified path, and its length.

#include <ompl/base/spaces/ReedsSheppStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include <algorithm>
#include <complex>
#include <ctime>
#include <iostream>
#include <vector>

namespace ob = ompl::base;
namespace og = ompl::geometric;
using Point = std::complex<double>;
using Pose = ob::SE2StateSpace::StateType;

constexpr double CHECK_EVERY = 0.02;  // along a motion, in the map's unit

struct Polygon {
    std::vector<Point> corners;
    double left, bottom, right, top;

    void measure() {
        left = bottom = 1e300, right = top = -1e300;
        for (Point p : corners) {
            left = std::min(left, p.real()), right = std::max(right, p.real());
            bottom = std::min(bottom, p.imag()), top = std::max(top, p.imag());
        }
    }
};

Polygon read_polygon() {
    size_t count;
    std::cin >> count;
    Polygon polygon;
    for (double x, y; count-- && std::cin >> x >> y;) polygon.corners.emplace_back(x, y);
    polygon.measure();
    return polygon;
}

bool is_left(Point a, Point b, Point p) {
    return (b - a).real() * (p - a).imag() > (b - a).imag() * (p - a).real();
}

bool contains(const Polygon& polygon, Point p) {
    bool inside = false;
    Point a = polygon.corners.back();
    for (Point b : polygon.corners) {
        bool spans = (a.imag() > p.imag()) != (b.imag() > p.imag());
        inside ^= spans && is_left(a, b, p) == (b.imag() > a.imag());
        a = b;
    }
    return inside;
}

bool overlap(const Polygon& one, const Polygon& other) {
    if (one.left > other.right || other.left > one.right) return false;
    if (one.bottom > other.top || other.bottom > one.top) return false;
    Point a = one.corners.back();
    for (Point b : one.corners) {
        Point c = other.corners.back();
        for (Point d : other.corners) {
            if (is_left(a, b, c) != is_left(a, b, d) && is_left(c, d, a) != is_left(c, d, b))
                return true;
            c = d;
        }
        a = b;
    }
    return contains(one, other.corners[0]) || contains(other, one.corners[0]);
}

double cpu_seconds() { return double(std::clock()) / CLOCKS_PER_SEC; }

int main() {
    unsigned seed;
    double limit, radius;
    ob::RealVectorBounds bounds(2);
    std::cin >> seed >> limit >> radius;
    std::cin >> bounds.low[0] >> bounds.low[1] >> bounds.high[0] >> bounds.high[1];
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(seed);
    auto space = std::make_shared<ob::ReedsSheppStateSpace>(radius);
    space->setBounds(bounds);
    ob::ScopedState<> start(space), goal(space);
    std::cin >> start[0] >> start[1] >> start[2] >> goal[0] >> goal[1] >> goal[2];
    Polygon footprint = read_polygon(), body = footprint;
    std::vector<Polygon> obstacles;
    while (std::cin >> std::ws, !std::cin.eof()) obstacles.push_back(read_polygon());

    og::SimpleSetup setup(space);
    setup.setStateValidityChecker([&](const ob::State* state) {
        const Pose* pose = state->as<Pose>();
        Point origin(pose->getX(), pose->getY()), facing = std::polar(1.0, pose->getYaw());
        for (size_t k = 0; k < body.corners.size(); ++k)
            body.corners[k] = origin + facing * footprint.corners[k];
        body.measure();
        auto hits = [&](const Polygon& obstacle) { return overlap(body, obstacle); };
        return space->satisfiesBounds(state) && std::none_of(obstacles.begin(), obstacles.end(), hits);
    });
    auto information = setup.getSpaceInformation();
    information->setStateValidityCheckingResolution(CHECK_EVERY / space->getMaximumExtent());
    setup.setStartAndGoalStates(start, goal);
    setup.setPlanner(std::make_shared<og::RRTConnect>(information));
    setup.setup();

    double began = cpu_seconds();
    setup.solve(ob::PlannerTerminationCondition([&] { return cpu_seconds() - began > limit; }));
    if (!setup.haveExactSolutionPath()) return std::cout << "inf inf inf\n", 0;
    double first = cpu_seconds() - began;
    setup.simplifySolution();
    std::cout << first << ' ' << cpu_seconds() - began << ' ' << setup.getSolutionPath().length() << '\n';
}
