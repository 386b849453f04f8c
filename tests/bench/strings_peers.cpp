// Times one C or C++ peer on a file of pairs, on one thread.
//
//   strings_peers FILE ROUTINE BOUND
//
// A ROUTINE is edlib, edlib-infix, wfa2, wfa2-affine, or one of parasail's, alone
// or after "affine:" or "blosum62:". edlib takes a BOUND of -1 for none.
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
// The affine costs are WFA2's defaults, as in strings/costs.go.
constexpr int kMismatch = 4, kOpen = 6;

// The same table as substitution in strings/costs.go.
static int substitution(int from, int to) { return from == to ? 0 : 1 + (from * 7 + to * 13 + from / 4 + to / 2) % 4; }

static Routine edlib(int bound, EdlibAlignMode mode) {
  return [=](Text x, Text y) {
    EdlibAlignResult r = edlibAlign(x.data(), x.size(), y.data(), y.size(),
                                    edlibNewAlignConfig(bound, mode, EDLIB_TASK_DISTANCE, nullptr, 0));
    int distance = r.editDistance;
    edlibFreeAlignResult(r);
    return distance;
  };
}

static Routine wfa2(int bound, bool affine) {
  wavefront_aligner_attr_t settings = wavefront_aligner_attr_default;
  settings.distance_metric = affine ? gap_affine : edit;
  settings.affine_penalties = {0, kMismatch, kOpen, kGap};
  settings.alignment_scope = compute_score;
  settings.heuristic.strategy = wf_heuristic_none;
  settings.system.max_alignment_score = bound + 1;
  wavefront_aligner_t* aligner = wavefront_aligner_new(&settings);
  return [=](Text x, Text y) {
    int status = wavefront_align(aligner, x.data(), x.size(), y.data(), y.size());
    return status == WF_STATUS_SUCCESSFUL ? std::abs(aligner->cigar->score) : -1;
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

// parasail under the affine costs, or under BLOSUM62, where a gap of n scores
// -11 - n. That score is turned into twice the distance, which is a whole number.
static Routine parasail_affine(const std::string& name, bool blosum) {
  parasail_function_t* align = parasail_lookup_function(name.c_str());
  const parasail_matrix_t* matrix = blosum ? parasail_matrix_lookup("blosum62") : parasail_matrix_create("ACGTN", 0, -kMismatch);
  return [=](Text x, Text y) {
    parasail_result_t* r = align(x.data(), x.size(), y.data(), y.size(), blosum ? 12 : kOpen + kGap, blosum ? 1 : kGap, matrix);
    int distance = -parasail_result_get_score(r) * (blosum ? 2 : 1);
    for (Text text : {x, y})
      for (unsigned char c : blosum ? text : Text()) distance += matrix->matrix[matrix->mapper[c] * (matrix->size + 1)];
    if (parasail_result_is_saturated(r)) distance = -2;
    parasail_result_free(r);
    return distance;
  };
}

static Routine find(const std::string& name, int bound, const std::vector<Text>& texts) {
  if (name == "edlib" || name == "edlib-infix") return edlib(bound, name == "edlib" ? EDLIB_MODE_NW : EDLIB_MODE_HW);
  if (name == "wfa2" || name == "wfa2-affine") return wfa2(bound, name != "wfa2");
  if (size_t colon = name.find(':'); colon != name.npos) return parasail_affine(name.substr(colon + 1), name[0] == 'b');
  return parasail(name, bound, texts);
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
  Routine routine = find(name, bound, texts);

  bool patient = name.rfind("nw_", 0) != 0;
  std::vector<int> distances;
  double best = 1e9, total = 0;
  for (int pass = 0; pass < 20 && total < 0.3; pass++) {
    auto start = std::chrono::steady_clock::now();
    auto seconds = [&] { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); };
    distances.clear();
    for (size_t i = 0; i < texts.size() && (patient || texts[i].size() < 1000 || seconds() < kPatience); i += 2) {
      int distance = routine(texts[i], texts[i + 1]);
      distances.push_back(bound >= 0 && distance > bound ? -1 : distance);
    }
    best = std::min(best, seconds());
    total += seconds();
  }
  std::printf("%.9f\n", best);
  for (int distance : distances) std::printf("%d\n", distance);
}
