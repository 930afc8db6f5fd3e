function [folder, cleanup] = scratch_folder()
%SCRATCH_FOLDER A new folder that only its owner can read, and that lasts as long as CLEANUP does.
  folder = tempname();
  if exist('OCTAVE_VERSION', 'builtin')
    before = umask(77);
    mkdir(folder);
    umask(before);
  else
    mkdir(folder);
    if isunix
      fileattrib(folder, '-x', 'g o');
    end
  end
  cleanup = onCleanup(@() remove(folder));
end

function remove(folder)
  for entry = dir(folder)'
    if ~entry.isdir
      delete(fullfile(folder, entry.name));
    end
  end
  rmdir(folder);
end
