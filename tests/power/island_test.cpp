#include <gmock/gmock.h>

#include <cstdlib>

#include "tests/power/solver_circuits.hpp"

// The address sanitizer brings its own allocator.
#ifndef __SANITIZE_ADDRESS__
namespace {
thread_local std::size_t allocations = 0;
}

[[gnu::noinline]] void* operator new(std::size_t size) {
    ++allocations;
    if (void* memory = std::malloc(std::max<std::size_t>(size, 1))) {
        return memory;
    }
    throw std::bad_alloc{};
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
#endif

namespace plugsim::tests {
namespace {

using namespace power;
using testing::HasSubstr;

/// Its loads add up to about 70 kVA.
TestCircuit island(int phases) {
    TestCircuit circuit = street(60, phases, 2);
    circuit.droop_generators = {{"big", 0, 50, 0.005, 1.02, 0.001, 60},
                                {"small", 30, 50, 0.01, 1.01, 0.002, 15},
                                {"far", 55, 50.1, 0.02, 1.02, 0.002, 40}};
    return circuit;
}

void expect_droop(const TestCircuit& circuit, PowerFlow& flow, const std::vector<std::uint32_t>& on_droop) {
    const std::span v = flow.voltages();
    std::vector<Complex> unbalanced_kva = circuit.taken_kva(v);
    for (std::uint32_t index = 0; index < circuit.droop_generators.size(); ++index) {
        const DroopGenerator& it = circuit.droop_generators[index];
        const Complex output_kva = flow.generator_kva(index);
        const std::size_t first = std::size_t{it.bus} * circuit.phases;
        for (int phase = 1; phase < circuit.phases && output_kva != 0.0; ++phase) {
            EXPECT_LT(std::abs(v[first + phase] - v[first] * at_degrees(1, -120 * phase)), 1e-7);
            unbalanced_kva[first] += std::exchange(unbalanced_kva[first + phase], 0);
        }
        unbalanced_kva[first] -= output_kva;
        if (std::ranges::count(on_droop, index) > 0) {
            EXPECT_NEAR(flow.frequency_hz(), it.no_load_hz - it.hz_per_kw * output_kva.real(), 1e-8);
            EXPECT_NEAR(std::abs(v[first]) / circuit.buses[it.bus].base_v,
                        it.no_load_voltage_pu - it.pu_per_kvar * output_kva.imag(), 1e-9);
        }
    }
    for (const Complex kva : unbalanced_kva) {
        EXPECT_LT(std::abs(kva), 1e-6);
    }
}

class Island : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Phases, Island, testing::Values(1, 3));

TEST_P(Island, SharesItsLoadByDroopAsGeneratorsTripAndReturn) {
    const TestCircuit circuit = island(GetParam());
    PowerFlow flow = circuit.flow();
    for (const std::vector<std::uint32_t>& running :
         std::vector<std::vector<std::uint32_t>>{{0, 1, 2}, {1, 2}, {}, {2}, {0, 1, 2}}) {
        for (std::uint32_t index = 0; index < 3; ++index) {
            flow.set_running(index, std::ranges::count(running, index) > 0);
        }
        ASSERT_EQ(flow.solve(), !running.empty()) << flow.failure();
        if (running.empty()) {
            EXPECT_THAT(flow.failure(), HasSubstr("every generator"));
        } else {
            expect_droop(circuit, flow, running);
        }
    }
    EXPECT_GT(std::abs(flow.generator_kva(1)), 15);
}

TEST_P(Island, KeepsGeneratorsWithinTheirRatingsOrSaysWhyItCannot) {
    TestCircuit circuit = island(GetParam());
    circuit.enforce_generator_limits = true;
    PowerFlow flow = circuit.flow();
    for (int turn = 0; turn < 2; ++turn) {
        flow.set_running(0, true);
        ASSERT_TRUE(flow.solve()) << flow.failure();
        EXPECT_NEAR(std::abs(flow.generator_kva(1)), 15, 1e-9);
        expect_droop(circuit, flow, {0, 2});
        flow.set_running(0, false);
        EXPECT_FALSE(flow.solve());
        EXPECT_THAT(flow.failure(), HasSubstr("\"small\" is at its rating"));
        EXPECT_GT(flow.generator_kva(0).real(), 0);
    }
}

TEST_P(Island, HoldsItsFrequencyWithAGeneratorThatHasNoDroop) {
    TestCircuit circuit = island(GetParam());
    circuit.droop_generators[0].hz_per_kw = circuit.droop_generators[0].pu_per_kvar = 0;
    circuit.droop_generators[1].bus = 0;
    PowerFlow flow = circuit.flow();
    ASSERT_TRUE(flow.solve());
    EXPECT_NEAR(flow.frequency_hz(), 50, 1e-9);
    EXPECT_NEAR(flow.generator_kva(2).real(), 0.1 / 0.02, 1e-6);
}

TEST_P(Island, ACopyGivesTheSameBitsAndAllocatesNothing) {
#ifdef __SANITIZE_ADDRESS__
    GTEST_SKIP() << "allocations cannot be counted under the address sanitizer";
#else
    for (const bool connected : {false, true}) {
        TestCircuit circuit = island(GetParam());
        if (connected) {
            circuit.droop_generators.clear();
            circuit.add_source(0);
        }
        const std::size_t before_set_up = allocations;
        PowerFlow flow = circuit.flow();
        ASSERT_TRUE(flow.solve());
        PowerFlow copy = flow;
        const std::size_t before = allocations;
        ASSERT_GT(before, before_set_up);
        for (std::uint32_t load = 0; load < circuit.loads.size(); ++load) {
            flow.set_load(load, 7);
            copy.set_load(load, 7);
            ASSERT_TRUE(flow.solve() && copy.solve());
            EXPECT_EQ(flow.survey({}).losses_kw, copy.survey({}).losses_kw);
            EXPECT_TRUE(std::ranges::equal(flow.voltages(), copy.voltages()));
        }
        EXPECT_EQ(allocations, before);
    }
#endif
}

}  // namespace
}  // namespace plugsim::tests
