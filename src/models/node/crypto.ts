import type { Flow, FunctionModel, Table } from '../model.ts';
import { narrowable } from '../narrowing.ts';
import {
  arrayOf,
  BUFFER,
  builtin,
  builtins,
  DATA,
  defineClass,
  each,
  escaping,
  FIRST,
  inspecting,
  instanceOf,
  keeping,
  type Members,
  promiseOf,
  pure,
  throwing,
  value,
} from '../rows.ts';
import { TRANSFORM } from './streams.ts';

/** Returns undefined instead if it is given a callback. */
function orCallingBack(result: Flow): FunctionModel {
  return escaping(result, 'missing');
}

function creating(name: string): FunctionModel {
  return { ...keeping(instanceOf(`node:crypto.${name}`)), inspects: true, throws: true };
}

function transform(name: string, members: Members): Table {
  return defineClass(`node:crypto.${name}`, { parent: TRANSFORM, members });
}

const DIGESTING: Members = { update: pure('this'), digest: throwing(DATA) };
const CIPHERING: Members = { ...each('update final', throwing(DATA)), ...each('setAAD setAutoPadding', pure('this')) };

export const CRYPTO: Table = {
  'node:crypto': {
    members: {
      ...builtins('Hash Hmac Cipheriv Decipheriv', 'node:crypto.'),
      createHash: creating('Hash'),
      createHmac: creating('Hmac'),
      createCipheriv: creating('Cipheriv'),
      createDecipheriv: creating('Decipheriv'),
      ...each('createSign createVerify createECDH createDiffieHellman', keeping('object')),
      ...each('createPrivateKey createPublicKey createSecretKey generateKeyPairSync', {
        ...inspecting('object'),
        throws: true,
      }),
      ...each('pbkdf2Sync scryptSync privateDecrypt privateEncrypt publicDecrypt publicEncrypt', {
        ...inspecting(BUFFER),
        throws: true,
      }),
      ...each('generateKey generateKeyPair hkdf pbkdf2 randomFill scrypt', escaping('void')),
      randomBytes: narrowable(orCallingBack(BUFFER), 'second-is-no-function', pure(BUFFER)),
      randomInt: orCallingBack('number'),
      sign: orCallingBack(BUFFER),
      verify: orCallingBack('boolean'),
      ...each('randomFillSync getRandomValues', pure(FIRST)),
      randomUUID: pure('string'),
      hash: throwing(DATA),
      timingSafeEqual: throwing('boolean'),
      ...each('getCiphers getCurves getHashes', pure(arrayOf('string'))),
      constants: value('object'),
      webcrypto: builtin('crypto'),
      subtle: builtin('crypto.subtle'),
    },
  },
  ...transform('Hash', { ...DIGESTING, copy: creating('Hash') }),
  ...transform('Hmac', DIGESTING),
  ...transform('Cipheriv', { ...CIPHERING, getAuthTag: throwing(BUFFER) }),
  ...transform('Decipheriv', { ...CIPHERING, setAuthTag: throwing('this') }),
  crypto: { members: { getRandomValues: pure(FIRST), randomUUID: pure('string'), subtle: builtin('crypto.subtle') } },
  'crypto.subtle': {
    members: {
      ...each('decrypt deriveBits digest encrypt sign wrapKey', inspecting(promiseOf(instanceOf('ArrayBuffer')))),
      ...each('deriveKey exportKey generateKey importKey unwrapKey', inspecting(promiseOf('object'))),
      verify: inspecting(promiseOf('boolean')),
    },
  },
};
