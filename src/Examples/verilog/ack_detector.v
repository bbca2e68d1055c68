// Reads the HARQ-ACK of one repetition of NPUSCH format 2 at 15 kHz (TS 36.211 10.1), from two antennas of int16 samples at 1.92 MHz.
//
// Firmware writes the phase that an ACK has in each of the 28 symbols, sets tone, and raises start for one clock.
// The next valid sample is the burst's first. When done rises, ack or nack is high, or neither for DTX.
module ack_detector (
    input  wire               clk,
    input  wire               reset,
    input  wire               write,
    input  wire        [ 4:0] write_symbol,
    input  wire        [ 7:0] write_phase,   // in 256ths of a turn
    input  wire        [ 3:0] tone,          // 0 to 11
    input  wire               start,
    input  wire               valid,
    input  wire signed [15:0] i0, q0, i1, q1,
    output reg                done,
    output reg                ack,
    output reg                nack
);
  reg [7:0] symbol_phase[0:27];
  always @(posedge clk) if (write) symbol_phase[write_symbol] <= write_phase;

  // A symbol is 128 samples after a prefix of 9, or of 10 at the start of a slot. Symbols 2 to 4 of a slot are pilots.
  reg running;
  reg [4:0] symbol;
  reg [2:0] symbol_of_slot;
  reg [7:0] samples_left;
  wire step = running && valid;
  wire take = step && samples_left < 128;
  wire symbol_end = step && samples_left == 0;
  wire slot_end = symbol_of_slot == 6;
  wire burst_end = symbol_end && symbol == 27;
  wire pilot = symbol_of_slot >= 2 && symbol_of_slot <= 4;

  // The tone lies at (tone - 6 + 1/2) x 15 kHz, and its phase runs on from symbol to symbol (10.1.5).
  reg [7:0] tone_phase;
  wire [7:0] tone_step = {3'd0, tone, 1'b0} - 8'd11;
  wire [3:0] phase = 4'((tone_phase + symbol_phase[symbol]) >> 4);

  always @(posedge clk) begin
    if (step) begin
      tone_phase   <= tone_phase + tone_step;
      samples_left <= samples_left - 1;
    end
    if (symbol_end) begin
      symbol <= symbol + 1;
      symbol_of_slot <= slot_end ? 0 : symbol_of_slot + 1;
      samples_left <= slot_end ? 137 : 136;
    end
    if (start) begin
      {symbol, symbol_of_slot, tone_phase} <= 0;
      samples_left <= 137;
    end
    running <= !reset && (start || (running && !burst_end));
  end

  wire [47:0] ack0, nack0, energy0, ack1, nack1, energy1;
  tone_correlator antenna0 (.clk, .clear(start), .take, .symbol_end, .pilot, .phase, .i(i0), .q(q0),
                            .ack_power(ack0), .nack_power(nack0), .energy(energy0));
  tone_correlator antenna1 (.clk, .clear(start), .take, .symbol_end, .pilot, .phase, .i(i1), .q(q1),
                            .ack_power(ack1), .nack_power(nack1), .energy(energy1));

  // In noise, a hypothesis' power passes 4.5 times the symbols' energy about once in 1000 bursts, at any level.
  // That is a tenth of the limit of TS 36.104 8.5.2.1.
  wire [47:0] ack_power = ack0 + ack1;
  wire [47:0] nack_power = nack0 + nack1;
  wire [47:0] energy = energy0 + energy1;
  wire [47:0] threshold = (energy << 2) + (energy >> 1);

  reg [1:0] draining;
  always @(posedge clk) begin
    draining <= {draining[0], burst_end};
    if (draining[1]) begin
      done <= 1;
      ack  <= ack_power > threshold && ack_power > nack_power;
      nack <= nack_power > threshold && nack_power >= ack_power;
    end
    if (reset || start) {draining, done, ack, nack} <= 0;
  end
endmodule
