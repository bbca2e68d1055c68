function detections = detect_nprach(signal, samples, rateHz)
%DETECT_NPRACH Detects NPRACH FDD formats 0 and 1 (TS 36.211 10.1.6) in samples with one column for each antenna.
%   A preamble is a tone that hops from one symbol group to the next. A frequency offset turns its phase from group to
%   group, and a delay turns it from subcarrier to subcarrier. For each preamble this finds both.
    band = 12;            % subcarriers within which a preamble hops
    delays = 256;         % delays tried across one symbol
    longPreamble = 32;    % groups
    nearly = 0.9;         % of the highest energy; in some cells two frequencies have the same
    symbolUs = 1e6 / 3750;
    earliestUs = -3.646;  % delays one symbol apart look alike; this is where the range starts

    hop = hops(signal.cellId, signal.repetitions);
    groups = size(hop, 1);
    carrier = measure_tones(samples, signal.format, groups, rateHz);
    detections = {};
    for bandStart = 0:band:signal.subcarriers - 1
        tones = carrier(:, signal.subcarrierOffset + bandStart + (1:band), :);
        limit = threshold(size(samples, 2), signal.subcarriers * 2 * groups * 2 * band) * groups * mean(abs(tones(:)) .^ 2);
        for first = 0:band - 1
            % Sum the preamble's groups by subcarrier, at each frequency offset.
            sums = fft(tones .* (hop(:, first + 1) == 0:band - 1), 2 * max(groups, longPreamble), 1);

            % A long preamble visits each subcarrier several times, so the energy of its sums rules out all but a few frequencies.
            if groups >= longPreamble
                energy = sum(sum(abs(sums) .^ 2, 2), 3);
                sums = sums(energy >= nearly * max(energy), :, :);
            end

            % Find the delay at which the subcarriers add in phase.
            [peak, delay] = max(max(sum(abs(delays * ifft(sums, delays, 2)) .^ 2, 3), [], 1));
            if peak > limit
                toaUs = mod((delay - 1) * symbolUs / delays - earliestUs, symbolUs) + earliestUs;
                detections{end + 1} = struct('preamble', bandStart + first, 'toaUs', toaUs); %#ok<AGROW>
            end
        end
    end
end

function tones = measure_tones(samples, format, groups, rateHz)
% The carrier's 48 subcarriers: (group, subcarrier, antenna). Subcarrier k, from 0, lies at (k - 23.5) x 3750 Hz.
    symbol = rateHz / 3750;
    prefix = symbol / (1 + 3 * strcmp(format, '0'));
    inGroups = reshape(samples(1:groups * (prefix + 5 * symbol), :), prefix + 5 * symbol, groups, []);
    shifted = inGroups(prefix + 1:end, :, :) .* exp(2i * pi * 23.5 * (0:5 * symbol - 1).' / symbol);
    spectrum = fft(sum(reshape(shifted, symbol, 5, groups, []), 2), [], 1);
    tones = permute(spectrum(1:48, 1, :, :), [3, 1, 4, 2]);
end

function hop = hops(cellId, repetitions)
% The subcarrier of each group, for each preamble of a band (TS 36.211 10.1.6.1): (group, preamble).
    bits = gold(cellId, 10 * repetitions);
    hop = zeros(4 * repetitions, 12);
    f = 0;
    for t = 0:repetitions - 1
        f = mod(f + mod(sum(bits(10 * t + (2:10)) .* 2 .^ (0:8)), 11) + 1, 12);
        first = mod((0:11) + f * (t > 0), 12);
        third = mod(bitxor(first, 1) + 6, 12);
        hop(4 * t + (1:4), :) = [first; bitxor(first, 1); third; bitxor(third, 1)];
    end
end

function bits = gold(seed, count)
% The Gold sequence of TS 36.211 7.2. Its feedback allows 28 new bits at a time.
    x1 = [1, zeros(1, 1630 + count)];
    x2 = [bitget(seed, 1:31), zeros(1, 1600 + count)];
    for start = 0:28:1600 + count - 31
        n = start + (1:28);
        x1(n + 31) = mod(x1(n + 3) + x1(n), 2);
        x2(n + 31) = mod(x2(n + 3) + x2(n + 2) + x2(n + 1) + x2(n), 2);
    end
    bits = mod(x1(1600 + (1:count)) + x2(1600 + (1:count)), 2);
end

function level = threshold(antennas, guesses)
% In noise a peak follows a gamma law. The guesses share a tenth of the false alarms that TS 36.104 8.5.3 allows.
    level = log(guesses / 1e-4);
    for iteration = 1:10
        level = log(sum(level .^ (0:antennas - 1) ./ gamma(1:antennas)) * guesses / 1e-4);
    end
end
