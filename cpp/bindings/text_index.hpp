// Numbers Python strings from zero. A dict would do the same, but waits for several cache misses on
// every row; here those of many rows overlap. Every call needs the GIL.
#pragma once

#include <pybind11/numpy.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "phasefit/detail/portability.hpp"
#include "samples/label_index.hpp"

namespace phasefit::bindings {

using Objects = pybind11::array_t<pybind11::object, pybind11::array::c_style>;

// Calls visit(i, object) on each object, until it returns false.
template <class Visit>
bool all_objects(const Objects& objects, const Visit& visit) {
  constexpr pybind11::ssize_t ahead = 16;
  const pybind11::object* items = objects.data();
  for (pybind11::ssize_t i = 0, count = objects.size(); i < count; ++i) {
    if (i + ahead < count) detail::prefetch(items[i + ahead].ptr());
    if (!visit(i, items[i])) return false;
  }
  return true;
}

class TextIndex {
 public:
  const std::vector<pybind11::object>& labels() const noexcept { return labels_; }

  // Texts are filed under their hashes. Where another text holds a hash, the next key is tried.
  void look_up(const Objects& texts, std::int64_t* groups) {
    std::vector<std::int64_t> keys(static_cast<std::size_t>(texts.size()));
    all_objects(texts, [&](auto i, const pybind11::object& text) {
      keys[i] = pybind11::hash(text) / 2;  // halved, so that stepping on cannot overflow
      return true;
    });
    index_.look_up(keys.data(), keys.size(), groups);
    labels_.resize(index_.labels().size());
    all_objects(texts, [&](auto i, const pybind11::object& text) {
      while (!claim(groups[i], text)) {
        index_.look_up(&++keys[i], 1, &groups[i]);
        labels_.resize(index_.labels().size());
      }
      return true;
    });
  }

 private:
  // Whether the group is this text's, as it becomes if it was new.
  bool claim(std::int64_t group, const pybind11::object& text) {
    pybind11::object& holder = labels_[static_cast<std::size_t>(group)];
    if (!holder) holder = text;
    return holder.is(text) || PyUnicode_Compare(holder.ptr(), text.ptr()) == 0;
  }

  runtime::LabelIndex index_;
  std::vector<pybind11::object> labels_;
};

}  // namespace phasefit::bindings
