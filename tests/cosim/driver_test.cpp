// The generated C driver, with the Verilated AXI top as its bus.
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "Vradio_axi.h"
#include "out/driver/radio_driver.h"
#include "packet.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))

static Vradio_axi top;
static const char *recording;
static unsigned writes;
// Runs once, after the next read of RESULT_COUNTER.
static void (*in_mid_read)();

static void fail(int line, const char *condition) {
    std::fprintf(stderr, "line %d: %s\n", line, condition);
    std::exit(1);
}

static void tick() {
    static long clocks;
    CHECK(++clocks < 100000);
    for (int level : {0, 1}) {
        top.aclk = level;
        top.eval();
    }
}

static void bus_write(void *, uint32_t offset, uint32_t value) {
    writes++;
    top.s_axi_awaddr = offset;
    top.s_axi_wdata = value;
    top.s_axi_awvalid = top.s_axi_wvalid = 1;
    while (!top.s_axi_awready) tick();
    tick();
    top.s_axi_awvalid = top.s_axi_wvalid = 0;
    while (!top.s_axi_bvalid) tick();
    CHECK(top.s_axi_bresp == 0);
    tick();
}

static uint32_t bus_read(void *, uint32_t offset) {
    top.s_axi_araddr = offset;
    top.s_axi_arvalid = 1;
    while (!top.s_axi_arready) tick();
    tick();
    top.s_axi_arvalid = 0;
    while (!top.s_axi_rvalid) tick();
    CHECK(top.s_axi_rresp == 0);
    uint32_t value = top.s_axi_rdata;
    tick();
    if (offset == RADIO_REG_RESULT_COUNTER && in_mid_read) {
        in_mid_read();
        in_mid_read = nullptr;
    }
    return value;
}

static const radio_bus bus = {bus_read, bus_write, nullptr};

// With samples wider than 8 bits, a beat is 32 bytes of a ci16_le recording as they are.
static void stream(int beats) {
    std::FILE *file = std::fopen(recording, "rb");
    CHECK(file);
    top.s_axis_tuser = 1 << RADIO_TUSER_START_LSB;
    top.s_axis_tvalid = 1;
    while (beats-- && std::fread(top.s_axis_tdata.data(), 1, 32, file)) {
        tick();
        top.s_axis_tuser = 0;
    }
    top.s_axis_tvalid = 0;
    std::fclose(file);
}

static uint16_t send(int beats = -1) {
    uint16_t packet = radio_arm(&bus);
    CHECK(radio_wait_ready(&bus, RADIO_READY_POLLS) == RADIO_OK && radio_is_ready(&bus));
    stream(beats);
    return packet;
}

static radio_status finish(uint16_t packet, radio_result *result) {
    while (!top.irq) tick();
    result->accept = 0xff;
    result->accept_pulses[0] = 1;
    radio_status status = radio_take_result(&bus, packet, result);
    CHECK(status == RADIO_OK || result->accept_pulses[0] == 0);
    CHECK((status == RADIO_OK) == (result->fault == RADIO_FAULT_NONE));
    return status;
}

static void refuses_bad_arguments() {
    unsigned before = writes;
    CHECK(radio_set_layout(&bus, false, 17, 1) == RADIO_OUT_OF_RANGE);
    CHECK(radio_set_layout(&bus, false, 512, 1) == RADIO_OUT_OF_RANGE);
    CHECK(radio_set_layout(&bus, false, 16, 0) == RADIO_OUT_OF_RANGE);
    CHECK(radio_set_layout(&bus, false, 16, 5) == RADIO_OUT_OF_RANGE);
    CHECK(radio_set_lane(&bus, RADIO_LANES, &LANES[0]) == RADIO_OUT_OF_RANGE);
    const radio_complex too_large = {0, 1 << 12};
    radio_lane bad[8];
    for (radio_lane &lane : bad) lane = LANES[0];
    bad[0].tap = 256;
    bad[1].weight.im = -65;
    bad[2].shift = 32;
    bad[3].threshold = 0;
    bad[4].threshold = RADIO_MAX_THRESHOLD + 1;
    bad[5].energy_shift = 16;
    bad[6].cancel_count = RADIO_CANCEL_TAPS + 1;
    bad[7].cancel = &too_large, bad[7].cancel_count = 1;
    for (radio_lane &lane : bad) CHECK(radio_set_lane(&bus, 0, &lane) == RADIO_OUT_OF_RANGE);
    CHECK(writes == before);
}

static void probes_a_mapped_core() {
    uint32_t memory[4] = {RADIO_ID_VALUE, 0, RADIO_CORE_VALUE + 1, 0};
    radio_bus mapped = radio_mapped_bus(memory);
    CHECK(radio_probe(&mapped) == RADIO_WRONG_CORE);
    memory[2] = RADIO_CORE_VALUE;
    CHECK(radio_probe(&mapped) == RADIO_OK);
    radio_abort(&mapped);
    CHECK(memory[3] == RADIO_CONTROL_ABORT_MASK);
}

int main(int, char **arguments) {
    recording = arguments[1];
    tick();
    top.aresetn = top.s_axi_bready = top.s_axi_rready = 1;
    top.s_axi_wstrb = 15;
    tick();
    probes_a_mapped_core();
    refuses_bad_arguments();

    radio_result result;
    CHECK(radio_probe(&bus) == RADIO_OK);
    radio_enable_interrupt(&bus, true);
    radio_set_key(&bus, KEY);
    radio_set_v(&bus, V);
    CHECK(radio_set_layout(&bus, false, 16, 1) == RADIO_OK);
    for (int lane : {0, 1}) CHECK(radio_set_lane(&bus, lane, &LANES[lane]) == RADIO_OK);
    uint16_t packet = send();
    CHECK(finish(packet, &result) == RADIO_OK);
    std::printf("accept %d counter %u", result.accept, result.counter);
    for (int lane : {0, 1}) {
        std::printf(" %d %u %u", result.metric[lane], result.energy[lane], result.accept_pulses[lane]);
    }
    const uint32_t counter = result.counter;
    CHECK(radio_counter(&bus) == counter + 16);
    CHECK(radio_take_result(&bus, packet, &result) == RADIO_NO_RESULT && !result.accept);
    CHECK(result.fault == RADIO_FAULT_NO_RESULT && !result.metric[0] && !result.counter);

    // The same packet would be accepted each time below, as the counter is put back.
    radio_set_counter(&bus, counter);
    CHECK(finish(send() + 1, &result) == RADIO_OTHER_PACKET && !result.accept);

    radio_set_counter(&bus, counter);
    packet = send();
    in_mid_read = [] { stream(4); };
    CHECK(finish(packet, &result) == RADIO_OTHER_PACKET && !result.accept);
    CHECK(finish(packet + 1, &result) == RADIO_PACKET_FAILED);
    CHECK(result.overrun && result.fault == RADIO_FAULT_NOT_READY);

    radio_set_counter(&bus, counter);
    packet = send(2000);
    CHECK(radio_wait_ready(&bus, RADIO_READY_POLLS) == RADIO_TIMED_OUT);
    radio_abort(&bus);
    CHECK(finish(packet, &result) == RADIO_PACKET_FAILED && !result.accept);
    CHECK(result.fault == RADIO_FAULT_ABORTED);

    radio_wipe_key(&bus);
    radio_arm(&bus);
    for (int poll = 0; poll < 200; poll++) CHECK(!radio_is_ready(&bus));
    CHECK(radio_wait_ready(&bus, UINT32_MAX) == RADIO_NO_KEY);
    radio_set_key(&bus, KEY);
    CHECK(radio_wait_ready(&bus, UINT32_MAX) == RADIO_NOT_ARMED);
    std::puts("\ndone");
}
