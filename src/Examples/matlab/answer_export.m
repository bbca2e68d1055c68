function answer_export(folder, answersFile)
%ANSWER_EXPORT Runs a receiver over the blind vectors of `nbiot export`, and writes the answers for `nbiot score`.
%   answer_export('vectors', 'answers.jsonl'), in MATLAB R2016b or later, or Octave 7 or later.
    manifest = jsondecode(fileread(fullfile(folder, 'manifest.json')));
    out = fopen(answersFile, 'w');
    closer = onCleanup(@() fclose(out));
    for t = 1:numel(manifest.trials)
        trial = manifest.trials(t);
        samples = read_trial(fullfile(folder, trial.data), trial, manifest.datatype);
        for transmission = 1:trial.transmissions
            rows = (transmission - 1) * trial.samples + (1:trial.samples);
            signal = signal_of(manifest, trial.signals(transmission));
            answer = receive(signal, samples(rows, :), manifest.sampleRateHz);
            answer.trial = trial.id;
            answer.transmission = transmission;
            fprintf(out, '%s\n', jsonencode(answer));
        end
    end
end

function samples = read_trial(path, trial, datatype)
% One column for each antenna. The file holds I and Q of each antenna at each time step.
    precisions = struct('ci16_le', 'int16', 'cf32_le', 'float32');
    file = fopen(path, 'r', 'ieee-le');
    values = fread(file, [2 * trial.antennas, Inf], precisions.(datatype));
    fclose(file);
    samples = complex(values(1:2:end, :), values(2:2:end, :)).';
end

function signal = signal_of(manifest, index)
% jsondecode gives a cell array only where the signals have different keys. The index counts from 0.
    if iscell(manifest.signals)
        signal = manifest.signals{index + 1};
    else
        signal = manifest.signals(index + 1);
    end
end

function answer = receive(signal, samples, rateHz)
% Put your receiver here. Transmission 1 of a trial starts a HARQ process; later ones may be combined with it.
    if ~(strcmp(signal.channel, 'nprach') && strcmp(signal.duplex, 'fdd') && any(strcmp(signal.format, {'0', '1'})) && signal.repetitions <= 64)
        answer = struct('unsupported', 'FDD formats 0 and 1 only, with up to 64 repetitions');
    elseif isfield(signal, 'segmentRepetitions') && signal.segmentRepetitions < signal.repetitions
        answer = struct('unsupported', 'one satellite segment only, since each starts at a new phase');
    else
        answer = struct('detections', {detect_nprach(signal, samples, rateHz)});
    end
end
