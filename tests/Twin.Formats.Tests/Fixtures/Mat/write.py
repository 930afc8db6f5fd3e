"""Writes the MAT-files here with Octave, SciPy, hdf5storage and h5py. Run it in this folder.

H is [2 users, 4 atoms, 3 blocks], and its element [u, a, b] is (100 b + 10 u + a) x (1 - 0.5j).
"""

import subprocess
from pathlib import Path

import h5py
import hdf5storage
import numpy as np
import scipy.io
import scipy.sparse

u, a, b = np.indices((2, 4, 3))
H = (100 * b + 10 * u + a) * (1 - 0.5j)
WORKSPACE = {'about': 'text', 'data': {'first': 1.0, 'H': H}, 'H': H, 'narrow': H.astype(np.complex64)}
WORKSPACE |= {'counts': H.real.astype(np.int16), 'parts': np.array([H, 'a'], dtype=object)}

for old in Path().glob('*.mat'):
    old.unlink()

subprocess.run(['octave-cli', '--quiet', '--eval', """
    [u, a, b] = ndgrid(0:1, 0:3, 0:2); H = (100 * b + 10 * u + a) * (1 - 0.5j);
    about = 'text'; data = struct('first', 1, 'H', H); narrow = single(H); counts = int16(real(H)); parts = {H, 'a'};
    clear u a b; save -v6 octave-6.mat; save -v7 octave-7.mat; save octave-text.mat H
"""], check=True)
scipy.io.savemat('scipy-5.mat', WORKSPACE | {'thin': scipy.sparse.eye(3)})
scipy.io.savemat('scipy-7.mat', WORKSPACE, do_compression=True)
hdf5storage.savemat('hdf5storage-7.3.mat', WORKSPACE, store_python_metadata=False)


def version_7_3(name, fill):
    with h5py.File(name, 'w', userblock_size=512) as file:
        fill(file)
    with open(name, 'r+b') as file:
        file.write(b'MATLAB 7.3 MAT-file'.ljust(124) + b'\0\2IM')


def packed(file):
    pairs = H.T.copy().view([('real', '<f8'), ('imag', '<f8')])
    dataset = file.create_dataset('H', data=pairs, chunks=(2, 3, 2), compression='gzip', shuffle=True, fletcher32=True)
    dataset.attrs['MATLAB_class'] = np.bytes_('double')


def virtual(file):
    layout = h5py.VirtualLayout((8,), '<f8')
    layout[:] = h5py.VirtualSource('other.h5', 'H', (8,))
    file.create_virtual_dataset('H', layout)


version_7_3('h5py-packed.mat', packed)
version_7_3('h5py-huge.mat', lambda file: file.create_dataset('H', (10**6, 10**6), '<f8', chunks=(10, 10)))
version_7_3('h5py-outside.mat', lambda file: file.create_dataset('H', (8,), '<f8', external=[('other.bin', 0, 64)]))
version_7_3('h5py-link.mat', lambda file: file.__setitem__('H', h5py.ExternalLink('other.h5', 'H')))
version_7_3('h5py-soft-link.mat', lambda file: file.__setitem__('H', h5py.SoftLink('/H')))
version_7_3('h5py-virtual.mat', virtual)
