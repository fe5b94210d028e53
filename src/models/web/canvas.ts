import type { Table } from '../model.ts';
import {
  arrayOf,
  callable,
  DATA,
  each,
  inspecting,
  instanceOf,
  iterating,
  type Members,
  openClass,
  pure,
  quietly,
  throwing,
  value,
} from '../rows.ts';

const CONTEXT = 'CanvasRenderingContext2D';

const DRAWING: Members = {
  ...each(
    `arc arcTo beginPath bezierCurveTo clearRect clip closePath drawImage ellipse fill fillRect fillText lineTo moveTo
     putImageData quadraticCurveTo rect resetTransform restore rotate save scale stroke strokeRect strokeText transform
     translate`,
    pure('void'),
  ),
  setLineDash: iterating('void'),
  setTransform: inspecting('void'),
  getLineDash: pure(arrayOf('number')),
  ...each('isPointInPath isPointInStroke', pure('boolean')),
  ...each('createLinearGradient createRadialGradient', pure(instanceOf('CanvasGradient'))),
  createPattern: { returns: ['object', 'null'], when: 'when the image has not loaded' },
  ...each('createImageData getImageData', throwing(instanceOf('ImageData'))),
  measureText: pure(instanceOf('TextMetrics')),
  canvas: value('object'),
};

export const CANVAS: Table = {
  // A string chooses the sort of context, so it need not be a 2D one.
  // Null for a sort of context that the browser lacks, or where the canvas already has another.
  'HTMLCanvasElement.getContext': callable(quietly(inspecting(instanceOf(CONTEXT), DATA, 'null')), {}),
  ...openClass(CONTEXT, { members: DRAWING }),
  ...openClass('CanvasGradient', { members: { addColorStop: throwing('void') } }),
  ...openClass('ImageData', { members: { data: value('object'), ...each('height width', value('number')) } }),
  ...openClass('TextMetrics', {
    members: each(
      'actualBoundingBoxAscent actualBoundingBoxDescent actualBoundingBoxLeft actualBoundingBoxRight width',
      value('number'),
    ),
  }),
};
