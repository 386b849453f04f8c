// Times edlib's infix mode for search.py: search_edlib BOUND TEXT PATTERNS.
// Its output has the form of the Go driver's in search/.
#include <edlib.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <string>

int main(int, char** argv) {
  std::string text, pattern;
  std::ifstream(argv[2]) >> text;
  EdlibAlignConfig config = edlibNewAlignConfig(std::stoi(argv[1]), EDLIB_MODE_HW, EDLIB_TASK_DISTANCE, nullptr, 0);
  for (std::ifstream patterns(argv[3]); patterns >> pattern;) {
    double best = 1e9;
    std::string answer;
    for (int run = 0; run < 3; run++) {
      auto start = std::chrono::steady_clock::now();
      EdlibAlignResult r = edlibAlign(pattern.data(), pattern.size(), text.data(), text.size(), config);
      best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
      answer = std::to_string(r.editDistance);
      for (int i = 0; i < r.numLocations; i++) answer += " " + std::to_string(r.endLocations[i] + 1);
      edlibFreeAlignResult(r);
    }
    std::cout << best << " " << answer << "\n";
  }
}
