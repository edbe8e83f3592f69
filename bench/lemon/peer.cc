// Solves a DIMACS file with one of LEMON's algorithms, and prints the objective and
// the seconds spent reading and solving.
#include <lemon/cost_scaling.h>
#include <lemon/dimacs.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <string>

using Graph = lemon::SmartDigraph;

static double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

template <class Solver>
static int solve(const char* path) {
  Graph graph;
  Graph::ArcMap<int> lower(graph), upper(graph), cost(graph);
  Graph::NodeMap<int> supply(graph);
  const double began = now();
  std::ifstream file(path);
  lemon::readDimacsMin(file, graph, lower, upper, cost, supply);
  const double read = now();
  Solver solver(graph);
  if (solver.lowerMap(lower).upperMap(upper).costMap(cost).supplyMap(supply).run() != Solver::OPTIMAL) return 1;
  const double solved = now();
  std::cout << solver.template totalCost<long long>() << ' ' << read - began << ' ' << solved - read << '\n';
  return 0;
}

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: peer simplex|scaling FILE\n";
    return 2;
  }
  if (std::string(argv[1]) == "simplex") return solve<lemon::NetworkSimplex<Graph, int, long long>>(argv[2]);
  return solve<lemon::CostScaling<Graph, int, int>>(argv[2]);
}
