// Times one C or C++ peer on a file of pairs, on one thread.
//
//   strings_peers FILE ROUTINE BOUND
//
// It prints the seconds of the best pass, then each pair's distance, or -1 past
// the bound. A pass of parasail that takes more than kPatience stops early, with
// fewer lines.
#include <edlib.h>
#include <parasail.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <iterator>
#include <string>
#include <string_view>
#include <vector>

extern "C" {
#include <utils/commons.h>
#include <wavefront/wavefront_align.h>
}

using Text = std::string_view;
using Routine = std::function<int(Text, Text)>;

constexpr double kPatience = 2.5;
constexpr int kGap = 2;

// The same table as substitution in strings/costs.go.
static int substitution(int from, int to) { return from == to ? 0 : 1 + (from * 7 + to * 13 + from / 4 + to / 2) % 4; }

static Routine edlib(int bound) {
  return [=](Text x, Text y) {
    EdlibAlignResult r = edlibAlign(x.data(), x.size(), y.data(), y.size(),
                                    edlibNewAlignConfig(bound, EDLIB_MODE_NW, EDLIB_TASK_DISTANCE, nullptr, 0));
    int distance = r.editDistance;
    edlibFreeAlignResult(r);
    return distance;
  };
}

static Routine wfa2(int bound) {
  wavefront_aligner_attr_t settings = wavefront_aligner_attr_default;
  settings.distance_metric = edit;
  settings.alignment_scope = compute_score;
  settings.heuristic.strategy = wf_heuristic_none;
  settings.system.max_alignment_score = bound + 1;
  wavefront_aligner_t* aligner = wavefront_aligner_new(&settings);
  return [=](Text x, Text y) {
    int status = wavefront_align(aligner, x.data(), x.size(), y.data(), y.size());
    return status == WF_STATUS_SUCCESSFUL ? aligner->cigar->score : -1;
  };
}

// parasail's own constructors ignore letter case, so the matrix is filled here.
// It covers only the bytes in use, which keeps parasail's profiles small.
static Routine parasail(const std::string& name, int bound, const std::vector<Text>& texts) {
  static int mapper[256], scores[256 * 256];
  static parasail_matrix_t matrix;
  bool used[256] = {};
  for (Text text : texts)
    for (unsigned char c : text) used[c] = true;
  std::vector<int> bytes;
  for (int c = 0; c < 256; c++)
    if (used[c]) mapper[c] = bytes.size(), bytes.push_back(c);
  int size = bytes.size();
  bool banded = name == "nw_banded";
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++) scores[i * size + j] = -substitution(bytes[i], bytes[j]);
  matrix = {"costs", scores, mapper, size, 0, -4, nullptr, PARASAIL_MATRIX_TYPE_SQUARE, size, "", nullptr};
  parasail_function_t* whole = banded ? nullptr : parasail_lookup_function(name.c_str());
  return [=](Text x, Text y) {
    int shift = std::abs(int(x.size()) - int(y.size()));
    if (shift * kGap > bound) return -1;
    parasail_result_t* r =
        banded ? parasail_nw_banded(x.data(), x.size(), y.data(), y.size(), kGap, kGap, bound / kGap, &matrix)
               : whole(x.data(), x.size(), y.data(), y.size(), kGap, kGap, &matrix);
    int distance = parasail_result_is_saturated(r) ? -2 : -parasail_result_get_score(r);
    parasail_result_free(r);
    return distance;
  };
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  std::ifstream file(argv[1], std::ios::binary | std::ios::ate);
  std::string data(file.tellg(), '\0');
  file.seekg(0).read(data.data(), data.size());
  std::vector<Text> texts;
  for (size_t at = 0; at < data.size(); at += 4 + texts.back().size()) {
    uint32_t size;
    std::copy_n(&data[at], 4, reinterpret_cast<char*>(&size));
    texts.emplace_back(&data[at + 4], size);
  }
  std::string name = argv[2];
  int bound = std::atoi(argv[3]);
  Routine routine = name == "edlib" ? edlib(bound) : name == "wfa2" ? wfa2(bound) : parasail(name, bound, texts);

  bool patient = name == "edlib" || name == "wfa2";
  std::vector<int> distances;
  double best = 1e9, total = 0;
  for (int pass = 0; pass < 20 && total < 0.3; pass++) {
    auto start = std::chrono::steady_clock::now();
    auto seconds = [&] { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); };
    distances.clear();
    for (size_t i = 0; i < texts.size() && (patient || texts[i].size() < 1000 || seconds() < kPatience); i += 2) {
      int distance = routine(texts[i], texts[i + 1]);
      distances.push_back(distance > bound ? -1 : distance);
    }
    best = std::min(best, seconds());
    total += seconds();
  }
  std::printf("%.9f\n", best);
  for (int distance : distances) std::printf("%d\n", distance);
}
