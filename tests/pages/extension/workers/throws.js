postMessage('before the error');
throw new RangeError('on purpose');
