// Random variates of a law, from any of the standard's random number engines.
#pragma once
#include "phasefit/detail/hide_macros.hpp"

#include <cstdint>
#include <ios>
#include <istream>
#include <limits>
#include <ostream>
#include <random>
#include <stdexcept>
#include <type_traits>

#include "phasefit/detail/laws/sampled_law.hpp"
#include "phasefit/options.hpp"

namespace phasefit {

// Meets the RandomNumberDistribution requirements. `Law` is EC<T>, MinimalAPH<T>, ErlangMixture<T>
// or Coxian<T>, and variates have type T. A draw allocates nothing and keeps no state. It costs the
// same at any order, except that a Coxian takes a variate for each distinct rate that it visits.
//
// Invalid parameters, such as a failed fit leaves, throw std::invalid_argument. Where exceptions
// are disabled, they give a sampler that converts to false and draws NaN.
//
// The overloads for a Fit are templates, so that a list in braces is never taken for one.
template <class Law>
class Sampler {
  using LawTraits = detail::LawTraits<detail::PlainLaw<Law>>;
  static constexpr bool is_fixed_size = std::is_nothrow_copy_constructible_v<Law>;

 public:
  using result_type = typename LawTraits::Real;

  class param_type {
   public:
    using distribution_type = Sampler;

    // The exponential law of mean 1.
    param_type() : param_type(LawTraits::unit_exponential()) {}

    explicit param_type(const Law& law) : law_(law), draw_(law) {
#if defined(PHASEFIT_EXCEPTIONS)
      if (!draw_) {
        throw std::invalid_argument(
            "phasefit::Sampler needs an order of at least 1, positive finite rates (a mixture's "
            "fast one first) and probabilities between 0 and 1 (for a Coxian, one fewer than "
            "rates); check the status of the fit");
      }
#endif
    }

    template <class Fitted>
    explicit param_type(const Fit<Fitted>& fit) : param_type(fit.law) {}

    explicit operator bool() const noexcept { return static_cast<bool>(draw_); }
    Law law() const noexcept(is_fixed_size) { return law_; }

    friend bool operator==(const param_type& a, const param_type& b) noexcept {
      using Traits = detail::LawTraits<detail::PlainLaw<Law>>;
      return Traits::fields(a.law_) == Traits::fields(b.law_);
    }
    friend bool operator!=(const param_type& a, const param_type& b) noexcept { return !(a == b); }

   private:
    friend Sampler;

    Law law_;
    detail::CheckedSampler<detail::PlainLaw<Law>> draw_;
  };

  Sampler() = default;
  explicit Sampler(const Law& law) : param_(law) {}
  explicit Sampler(const param_type& param) noexcept(is_fixed_size) : param_(param) {}
  template <class Fitted>
  explicit Sampler(const Fit<Fitted>& fit) : param_(fit) {}

  template <class Engine>
  result_type operator()(Engine& engine) const {
    return (*this)(engine, param_);
  }

  template <class Engine>
  result_type operator()(Engine& engine, const param_type& param) const {
    auto bits = [&engine] { return std::uniform_int_distribution<std::uint64_t>()(engine); };
    return static_cast<result_type>(param.draw_(bits));
  }

  // Each sets new parameters. After an exception the sampler is as it was.
  void param(const param_type& value) noexcept(is_fixed_size) { param_ = param_type(value); }
  template <int&...>  // so that param({}) means the default param_type
  void param(const Law& law) {
    param_ = param_type(law);
  }
  template <class Fitted>
  void param(const Fit<Fitted>& fit) {
    param_ = param_type(fit);
  }

  explicit operator bool() const noexcept { return static_cast<bool>(param_); }
  void reset() noexcept {}
  Law law() const noexcept(is_fixed_size) { return param_.law(); }
  param_type param() const noexcept(is_fixed_size) { return param_; }
  result_type min() const noexcept { return 0; }
  result_type max() const noexcept { return std::numeric_limits<result_type>::infinity(); }

  friend bool operator==(const Sampler& a, const Sampler& b) noexcept {
    return a.param_ == b.param_;
  }
  friend bool operator!=(const Sampler& a, const Sampler& b) noexcept { return !(a == b); }

  template <class Char, class Traits>
  friend std::basic_ostream<Char, Traits>& operator<<(std::basic_ostream<Char, Traits>& out,
                                                      const Sampler& sampler) {
    detail::with_exact_format(out, [&] { detail::write_law(out, sampler.law()); });
    return out;
  }

  // Bad input sets failbit and leaves the sampler as it was.
  template <class Char, class Traits>
  friend std::basic_istream<Char, Traits>& operator>>(std::basic_istream<Char, Traits>& in,
                                                      Sampler& sampler) {
    Law law{};
    detail::with_exact_format(in, [&] { detail::read_law(in, law); });
    if (in && detail::CheckedSampler<detail::PlainLaw<Law>>(law)) {
      sampler.param(law);
    } else {
      in.setstate(std::ios_base::failbit);
    }
    return in;
  }

 private:
  param_type param_;
};

template <class Law>
Sampler(const Fit<Law>&) -> Sampler<Law>;

}  // namespace phasefit

#include "phasefit/detail/restore_macros.hpp"
