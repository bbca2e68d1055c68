// One antenna of the ACK detector. It mixes the tone down, sums each symbol, and adds the symbols up under both hypotheses.
module tone_correlator (
    input  wire               clk,
    input  wire               clear,
    input  wire               take,        // the sample lies in the useful part of a symbol
    input  wire               symbol_end,  // and is its last
    input  wire               pilot,
    input  wire        [ 3:0] phase,       // what an ACK has in this sample, in sixteenths of a turn
    input  wire signed [15:0] i,
    input  wire signed [15:0] q,
    output wire        [47:0] ack_power,   // these three are valid two clocks after the last sample
    output wire        [47:0] nack_power,
    output reg         [47:0] energy
);
  // 127 cos(2 pi n / 16). So coarse a table costs 0.06 dB.
  function signed [7:0] cosine(input [3:0] n);
    case (n)
      0:       cosine = 127;
      1, 15:   cosine = 117;
      2, 14:   cosine = 90;
      3, 13:   cosine = 49;
      4, 12:   cosine = 0;
      5, 11:   cosine = -49;
      6, 10:   cosine = -90;
      7, 9:    cosine = -117;
      default: cosine = -127;
    endcase
  endfunction

  function [47:0] power(input signed [22:0] re, input signed [22:0] im);
    power = re * re + im * im;
  endfunction

  wire signed [7:0] c = cosine(phase);
  wire signed [7:0] s = cosine(phase - 4'd4);

  // The sum of (i + jq)(c - js) over a symbol. 128 samples at full scale need 31 bits.
  reg signed [30:0] sum_re, sum_im;
  wire signed [30:0] next_re = sum_re + i * c + q * s;
  wire signed [30:0] next_im = sum_im + q * c - i * s;

  // A symbol keeps 18 of those bits, so that 28 symbols fit in 23.
  function signed [22:0] rounded(input signed [30:0] sum);
    rounded = 23'((sum + 31'sd4096) >>> 13);
  endfunction

  reg symbol_ready, symbol_is_pilot;
  reg signed [22:0] symbol_re, symbol_im, ack_re, ack_im, nack_re, nack_im;

  always @(posedge clk) begin
    symbol_ready <= symbol_end;
    symbol_is_pilot <= pilot;
    symbol_re <= rounded(next_re);
    symbol_im <= rounded(next_im);
    if (take) begin
      sum_re <= symbol_end ? 0 : next_re;
      sum_im <= symbol_end ? 0 : next_im;
    end

    // A NACK has the pilots of an ACK, and the negative of its data.
    if (symbol_ready) begin
      ack_re  <= ack_re + symbol_re;
      ack_im  <= ack_im + symbol_im;
      nack_re <= symbol_is_pilot ? nack_re + symbol_re : nack_re - symbol_re;
      nack_im <= symbol_is_pilot ? nack_im + symbol_im : nack_im - symbol_im;
      energy  <= energy + power(symbol_re, symbol_im);
    end

    if (clear) {symbol_ready, sum_re, sum_im, ack_re, ack_im, nack_re, nack_im, energy} <= 0;
  end

  assign ack_power  = power(ack_re, ack_im);
  assign nack_power = power(nack_re, nack_im);
endmodule
