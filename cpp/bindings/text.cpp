// Text in the layout of Arrow's string arrays.
#include <limits>
#include <stdexcept>

#include "columns.hpp"
#include "gil.hpp"
#include "text/cells.hpp"
#include "text/durations.hpp"
#include "topics.hpp"

namespace phasefit::bindings {
namespace {

namespace py = pybind11;

std::size_t count_lines(const py::bytes& data) {
  const std::string_view text = data;
  const WithoutGil released;
  return runtime::count_lines(text);
}

py::object split_columns(const py::bytes& data, char delimiter, std::size_t width) {
  const std::string_view text = data;
  if (width == 0 || text.size() > std::numeric_limits<std::int32_t>::max()) {
    throw std::length_error("the offsets must fit 32 bits, in at least one column");
  }
  std::optional<std::vector<runtime::Cell>> cells;
  {
    const WithoutGil released;
    cells = runtime::split_cells(text, delimiter, width);
  }
  if (!cells) return py::none();
  Column<std::uint8_t> letters(text.size() + runtime::short_cell);
  Column<std::int32_t> offsets({width, cells->size() / width + 1});
  auto* const letter = reinterpret_cast<char*>(letters.mutable_data());
  std::int32_t* const offset = offsets.mutable_data();
  {
    const WithoutGil released;
    runtime::gather_columns(text, *cells, width, letter, offset);
  }
  return py::make_tuple(letters, offsets);
}

// Cell i is text[offsets[i]:offsets[i + 1]], as in an Arrow array.
py::tuple parse_durations(const Column<std::uint8_t>& text, const Column<std::int32_t>& offsets,
                          char decimal_mark, double short_clock_unit) {
  const std::int32_t *starts = offsets.data(), *end = starts + offsets.size();
  if (starts == end || *starts < 0 || end[-1] > text.size() || !std::is_sorted(starts, end)) {
    throw std::out_of_range("the cells must lie in the text");
  }
  const std::size_t cells = static_cast<std::size_t>(offsets.size()) - 1;
  Column<double> seconds(cells);
  Column<std::uint8_t> doubts(cells);
  const auto* letters = reinterpret_cast<const char*>(text.data());
  double* second = seconds.mutable_data();
  std::uint8_t* doubt = doubts.mutable_data();
  {
    const WithoutGil released;
    runtime::parse_durations(letters, starts, cells, {decimal_mark, short_clock_unit}, second,
                             doubt);
  }
  return py::make_tuple(seconds, doubts);
}

}  // namespace

void bind_text(py::module_ topic) {
  topic.def("count_lines", count_lines);
  topic.def("split_columns", split_columns);
  topic.def("parse_durations", parse_durations);
}

}  // namespace phasefit::bindings
