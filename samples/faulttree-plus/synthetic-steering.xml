<?xml version="1.0" standalone="yes"?>
<!-- Synthetic: an invented system in the layout of a FaultTree+ export. It did not come from FaultTree+. -->
<XMLExport>
  <Gates><Id>SteeringLost</Id><Type>OR</Type></Gates>
  <Gates><Id>BothLanesLost</Id><Type>AND</Type></Gates>
  <Gates><Id>LaneALost</Id><Type>OR</Type></Gates>
  <Gates><Id>LaneBLost</Id><Type>OR</Type></Gates>
  <Gates><Id>AngleLost</Id><Type>VOTE</Type><Vote>2</Vote></Gates>
  <PrimaryEvents><Id>Rack</Id><EventType>Basic</EventType></PrimaryEvents>
  <PrimaryEvents><Id>MotorA</Id><EventType>Basic</EventType></PrimaryEvents>
  <PrimaryEvents><Id>MotorB</Id><EventType>Basic</EventType></PrimaryEvents>
  <PrimaryEvents><Id>AngleSensor1</Id><EventType>Basic</EventType></PrimaryEvents>
  <PrimaryEvents><Id>AngleSensor2</Id><EventType>Basic</EventType></PrimaryEvents>
  <PrimaryEvents><Id>AngleSensor3</Id><EventType>Basic</EventType></PrimaryEvents>
  <GateInputs><Gate>SteeringLost</Gate><SubIndex>0</SubIndex><ObjectType>Gate</ObjectType><ObjectIndex>1</ObjectIndex></GateInputs>
  <GateInputs><Gate>SteeringLost</Gate><SubIndex>1</SubIndex><ObjectType>Primary event</ObjectType><ObjectIndex>0</ObjectIndex></GateInputs>
  <GateInputs><Gate>BothLanesLost</Gate><SubIndex>0</SubIndex><ObjectType>Gate</ObjectType><ObjectIndex>2</ObjectIndex></GateInputs>
  <GateInputs><Gate>BothLanesLost</Gate><SubIndex>1</SubIndex><ObjectType>Gate</ObjectType><ObjectIndex>3</ObjectIndex></GateInputs>
  <GateInputs><Gate>LaneALost</Gate><SubIndex>0</SubIndex><ObjectType>Primary event</ObjectType><ObjectIndex>1</ObjectIndex></GateInputs>
  <GateInputs><Gate>LaneALost</Gate><SubIndex>1</SubIndex><ObjectType>Gate</ObjectType><ObjectIndex>4</ObjectIndex></GateInputs>
  <GateInputs><Gate>LaneBLost</Gate><SubIndex>0</SubIndex><ObjectType>Primary event</ObjectType><ObjectIndex>2</ObjectIndex></GateInputs>
  <GateInputs><Gate>LaneBLost</Gate><SubIndex>1</SubIndex><ObjectType>Gate</ObjectType><ObjectIndex>4</ObjectIndex></GateInputs>
  <GateInputs><Gate>AngleLost</Gate><SubIndex>0</SubIndex><ObjectType>Primary event</ObjectType><ObjectIndex>3</ObjectIndex></GateInputs>
  <GateInputs><Gate>AngleLost</Gate><SubIndex>1</SubIndex><ObjectType>Primary event</ObjectType><ObjectIndex>4</ObjectIndex></GateInputs>
  <GateInputs><Gate>AngleLost</Gate><SubIndex>2</SubIndex><ObjectType>Primary event</ObjectType><ObjectIndex>5</ObjectIndex></GateInputs>
</XMLExport>
