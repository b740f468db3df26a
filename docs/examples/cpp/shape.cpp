// Reads a Coxian that was fitted in Python from the file named on the command line, and samples it.
#include <cstdio>
#include <fstream>
#include <phasefit/sampler.hpp>
#include <random>

int main(int argc, char** argv) {
  phasefit::Sampler<phasefit::Coxian<double>> service;
  std::ifstream file(argc == 2 ? argv[1] : "");
  if (!(file >> service)) {
    std::fprintf(stderr, "name a file that holds a Coxian\n");
    return 1;
  }

  std::mt19937_64 engine(1);
  const int draws = 1'000'000;
  int over = 0;
  for (int i = 0; i < draws; ++i) over += service(engine) > 3;
  std::printf("share over 3: %.4f\n", static_cast<double>(over) / draws);
}
