// Moments of observations: in all, by row, by sliding window and by group.
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <optional>
#include <stdexcept>
#include <vector>

#include "columns.hpp"
#include "phasefit/detail/portability.hpp"
#include "phasefit/sample_arrays.hpp"
#include "samples/label_index.hpp"
#include "samples/window_statistics.hpp"
#include "text_index.hpp"
#include "topics.hpp"

namespace phasefit::bindings {
namespace {

namespace py = pybind11;
using std::size_t;

using Weights = std::optional<Column<double>>;

constexpr size_t values_per_task = 1 << 16;

Observations observations(const Column<double>& values, const Weights& weights) {
  if (weights && weights->size() != values.size()) throw std::length_error("one weight per value");
  return {values.data(), size_of(values), weights ? weights->data() : nullptr};
}

// Four new arrays, to be filled while the GIL is released.
struct StatisticsArrays {
  Column<double> mean, scv, height;
  Column<std::uint8_t> status;
  runtime::StatisticsColumns columns;

  explicit StatisticsArrays(size_t rows)
      : mean(rows),
        scv(rows),
        height(rows),
        status(rows),
        columns{mean.mutable_data(), scv.mutable_data(), height.mutable_data(),
                status.mutable_data()} {}

  py::tuple all() const { return py::make_tuple(mean, scv, height, status); }
};

std::optional<std::pair<size_t, int>> first_unusable(const Column<double>& values,
                                                     const Weights& weights) {
  const Observations data = observations(values, weights);
  const WithoutGil released;
  for (size_t i = 0; i < data.size; ++i) {
    if (data[i].status != Status::ok) return {{i, static_cast<int>(data[i].status)}};
  }
  return {};
}

Column<SampleMoments> total(const Column<double>& values, const Weights& weights, int threads) {
  const Observations data = observations(values, weights);
  std::vector<SampleMoments> parts(data.size / values_per_task + 1);
  run_without_gil(data.size, values_per_task, threads, [&](size_t begin, size_t end) {
    parts[begin / values_per_task] = summarize(data.slice(begin, end));
  });
  SampleMoments all;
  for (const SampleMoments& part : parts) all.merge(part);
  return Column<SampleMoments>(1, &all);
}

py::tuple row_statistics(const Column<double>& values, const Weights& weights, int threads) {
  const Observations data = observations(values, weights);
  const auto rows = static_cast<size_t>(values.shape(0));
  const auto length = static_cast<size_t>(values.shape(1));
  const StatisticsArrays out(rows);
  run_without_gil(rows, values_per_task / (length + 1), threads, [&](size_t begin, size_t end) {
    for (size_t row = begin; row < end; ++row) {
      out.columns.set(row, summarize(data.slice(row * length, (row + 1) * length)));
    }
  });
  return out.all();
}

py::tuple window_statistics(const Column<double>& values, const Weights& weights, size_t width,
                            int threads) {
  const Observations data = observations(values, weights);
  const auto rows = static_cast<size_t>(values.shape(0));
  const auto length = static_cast<size_t>(values.shape(1));
  if (width == 0 || width > length) throw std::length_error("the window must fit in a row");
  const size_t windows = length - width + 1;
  // A span is a whole number of groups, so that cutting a row into spans changes no rounding.
  const size_t group = runtime::windows_per_group(width),
               span = (values_per_task / group + 1) * group;
  const size_t spans = (windows + span - 1) / span;
  const StatisticsArrays out(rows * windows);
  run_without_gil(rows * spans, values_per_task / length, threads, [&](size_t begin, size_t end) {
    for (size_t task = begin; task < end; ++task) {
      const size_t row = task / spans, first = task % spans * span;
      const size_t stop = std::min(first + span + width - 1, length);
      runtime::window_statistics(data.slice(row * length + first, row * length + stop), width,
                                 out.columns.from(row * windows + first));
    }
  });
  return out.all();
}

py::tuple statistics(const Column<SampleMoments>& summaries) {
  const SampleMoments* moments = summaries.data();
  const StatisticsArrays out(size_of(summaries));
  run_without_gil(size_of(summaries), values_per_task, 1, [&](size_t begin, size_t end) {
    for (size_t row = begin; row < end; ++row) out.columns.set(row, moments[row]);
  });
  return out.all();
}

// A row each for the means, variances and skewnesses.
Column<double> describe(const Column<SampleMoments>& summaries) {
  const size_t count = size_of(summaries);
  Column<double> table({size_t{3}, count});
  double* out = table.mutable_data();
  for (size_t i = 0; i < count; ++i) {
    const SampleStatistics found = summaries.data()[i].statistics();
    out[i] = found.mean, out[count + i] = found.variance, out[2 * count + i] = found.skewness;
  }
  return table;
}

// Merges parts[i] into summaries[groups[i]], for each i.
template <class Parts>
void scatter(Column<SampleMoments>& summaries, const Column<std::int64_t>& groups, Parts parts,
             size_t count) {
  if (size_of(groups) != count) throw std::length_error("one group per part");
  SampleMoments* moments = summaries.mutable_data();
  const size_t known = size_of(summaries);
  const std::int64_t* group = groups.data();
  run_without_gil(count, values_per_task, 1, [=](size_t begin, size_t end) {
    if (std::any_of(group + begin, group + end,
                    [&](auto g) { return static_cast<size_t>(g) >= known; })) {
      throw std::out_of_range("no such group");
    }
    constexpr size_t ahead = 16;
    for (size_t i = begin; i < end; ++i) {
      if (i + ahead < end) detail::prefetch(moments + group[i + ahead]);
      moments[group[i]].merge(parts[i]);
    }
  });
}

void add_to_groups(Column<SampleMoments> summaries, const Column<std::int64_t>& groups,
                   const Column<double>& values, const Weights& weights) {
  scatter(summaries, groups, observations(values, weights), size_of(values));
}

void merge_into_groups(Column<SampleMoments> summaries, const Column<std::int64_t>& groups,
                       const Column<SampleMoments>& others) {
  scatter(summaries, groups, others.data(), size_of(others));
}

Column<std::int64_t> look_up(runtime::LabelIndex& index, const Column<std::int64_t>& labels) {
  Column<std::int64_t> groups(labels.size());
  std::int64_t* found = groups.mutable_data();
  run_without_gil(size_of(labels), values_per_task, 1, [&](size_t begin, size_t end) {
    index.look_up(labels.data() + begin, end - begin, found + begin);
  });
  return groups;
}

Column<std::int64_t> labels_of(const runtime::LabelIndex& index) {
  return Column<std::int64_t>(static_cast<py::ssize_t>(index.labels().size()),
                              index.labels().data());
}

bool all_text(const Objects& objects) {
  return all_objects(
      objects, [](auto, const py::object& item) { return item && PyUnicode_Check(item.ptr()); });
}

Column<std::int64_t> look_up_texts(TextIndex& index, const Objects& texts) {
  if (!all_text(texts)) throw py::type_error("the labels must be text");
  Column<std::int64_t> groups(texts.size());
  index.look_up(texts, groups.mutable_data());
  return groups;
}

}  // namespace

void bind_samples(py::module_ topic) {
  using namespace py::literals;
  PYBIND11_NUMPY_DTYPE(SampleMoments, weight, mean, scv, third, status);
  topic.attr("summary_dtype") = py::dtype::of<SampleMoments>();
  topic.def("first_unusable", first_unusable);
  topic.def("total", total);
  topic.def("row_statistics", row_statistics);
  topic.def("window_statistics", window_statistics);
  topic.def("statistics", statistics);
  topic.def("describe", describe);
  topic.def("add_to_groups", add_to_groups, "summaries"_a.noconvert(), "groups"_a, "values"_a,
            "weights"_a);
  topic.def("merge_into_groups", merge_into_groups, "summaries"_a.noconvert(), "groups"_a,
            "others"_a);
  py::class_<runtime::LabelIndex>(topic, "LabelIndex")
      .def(py::init())
      .def("__len__", [](const runtime::LabelIndex& index) { return index.labels().size(); })
      .def("look_up", look_up)
      .def("labels", labels_of);
  topic.def("all_text", all_text);
  py::class_<TextIndex>(topic, "TextIndex")
      .def(py::init())
      .def("__len__", [](const TextIndex& index) { return index.labels().size(); })
      .def("look_up", look_up_texts)
      .def("labels", &TextIndex::labels);
}

}  // namespace phasefit::bindings
