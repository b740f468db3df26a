// Numbers integer labels in the order they are first seen. A flat table, because the node per label
// of std::unordered_map costs a second cache miss on every row.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "phasefit/detail/portability.hpp"

namespace phasefit::runtime {

class LabelIndex {
 public:
  const std::vector<std::int64_t>& labels() const noexcept { return labels_; }

  void look_up(const std::int64_t* labels, std::size_t count, std::int64_t* groups) {
    constexpr std::size_t ahead = 16;
    for (std::size_t i = 0; i < count; ++i) {
      if (i + ahead < count) detail::prefetch(&slots_[home(labels[i + ahead])]);
      groups[i] = group_of(labels[i]);
    }
  }

 private:
  struct Slot {
    std::int64_t label = 0;
    std::int64_t group = -1;  // negative while the slot is free
  };

  // The SplitMix64 mixer, which spreads labels in any regular pattern.
  std::size_t home(std::int64_t label) const noexcept {
    auto bits = static_cast<std::uint64_t>(label);
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return (bits ^ (bits >> 31)) & (slots_.size() - 1);
  }

  Slot& slot_for(std::int64_t label) noexcept {
    std::size_t i = home(label);
    while (slots_[i].group >= 0 && slots_[i].label != label) i = (i + 1) & (slots_.size() - 1);
    return slots_[i];
  }

  std::int64_t group_of(std::int64_t label) {
    if (const Slot& known = slot_for(label); known.group >= 0) return known.group;
    if (2 * labels_.size() >= slots_.size()) grow();
    const auto group = static_cast<std::int64_t>(labels_.size());
    labels_.push_back(label);
    slot_for(label) = {label, group};
    return group;
  }

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.group >= 0) slot_for(slot.label) = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);  // a power of two, at most half full
  std::vector<std::int64_t> labels_;
};

}  // namespace phasefit::runtime
