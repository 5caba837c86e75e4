# @package _global_
# A dairy with windows, shifts, second trips, early delivery and closing stock. It needs ga=memetic.
profile: regional
